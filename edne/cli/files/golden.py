"""The files that a check writes: golden ones from our run, and copies of a port's output."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

from edne.cli.files.output import output
from edne.compare.checking.golden import Golden
from edne.compare.checking.plan import Plan
from edne.compare.checking.shipped import is_shipped_golden_folder
from edne.compare.checking.suite import Suite
from edne.errors import InputError
from edne.sc4020.frame_files import MAX_FRAMES, is_edne_frame


def update(plan: Plan, suite: Suite, all_frames: bool) -> list[tuple[str, Path]]:
    """Write what is missing or differs. Returns what was done, and to which file."""
    if not plan.decks:
        raise InputError("--update needs your folders named, DECKS and GOLDEN, so that edne's own stay as they are")
    if not plan.golden and suite.folder.name != "decks" and is_shipped_golden_folder(suite.golden):
        where = f"among the simulated 7094's printouts in {suite.golden}"
        raise InputError(f"--update would write {where}. Name a GOLDEN folder of your own.")
    goldens, changes = {}, []
    for deck in suite.decks:
        with suppress(InputError):  # the check that follows will say why
            goldens[deck] = Golden(deck, suite.twin_of(deck), plan.rules)
    for deck, golden in goldens.items():
        if all_frames and golden.frame_count > MAX_FRAMES:
            raise InputError(f"--frames: {deck} draws {golden.frame_count:,}, and the limit is {MAX_FRAMES:,}")
    for deck, golden in goldens.items():
        for path, content in golden.renewals(all_frames):
            if content is not None:
                changes.append(("replaced" if path.exists() else "added", path))
                path.parent.mkdir(parents=True, exist_ok=True)
                with output(str(path), str(deck)) as stream:
                    stream.writelines(content)
            elif is_edne_frame(path):
                changes.append(("removed", path))
                path.unlink()
    return changes


def saving_in(folder: Path, suite: Suite) -> Callable[[Path, IO[bytes]], None]:
    """Gives a function that keeps a port's output for a deck."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--save {folder}: not a folder")
    if suite.is_read_from(folder):
        raise InputError(f"--save {folder}: printouts there are taken for golden ones. Name a folder of its own.")
    inputs = suite.inputs()

    def save(deck: Path, printout: IO[bytes]) -> None:
        path = folder / f"{suite.name_of(deck)}.prt"
        path.parent.mkdir(parents=True, exist_ok=True)
        with output(str(path), *inputs) as stream:
            shutil.copyfileobj(printout, stream)

    return save
