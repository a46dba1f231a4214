"""The files that `edne check` writes: golden files for --update, and copies of a port's output for --save."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

from edne.cli.files.output import open_output
from edne.compare.checking.golden import GoldenFiles
from edne.compare.checking.plan import CheckPlan
from edne.compare.checking.shipped import is_shipped_golden_folder
from edne.compare.checking.suite import Suite
from edne.errors import InputError
from edne.sc4020.frame_files import MAX_FRAMES, is_edne_frame


def update_golden_files(plan: CheckPlan, suite: Suite, all_frames: bool) -> list[tuple[str, Path]]:
    """Bring the suite's golden files into line with edne's run of its decks.

    Return (action, path) for each change, where the action is "added", "replaced" or "removed". If `all_frames` is
    True, also store the frames that are not stored yet. Raise InputError rather than change edne's own golden files
    when the user has not named them.
    """
    if not plan.decks:
        raise InputError("--update needs your folders named, DECKS and GOLDEN, so that edne's own stay as they are")
    if not plan.golden and suite.folder.name != "decks" and is_shipped_golden_folder(suite.golden):
        where = f"among the simulated 7094's printouts in {suite.golden}"
        raise InputError(f"--update would write {where}. Name a GOLDEN folder of your own.")
    golden_by_deck = {}
    for deck in suite.decks:
        with suppress(InputError):  # The check that follows reports any deck that cannot be run.
            golden_by_deck[deck] = GoldenFiles(deck, suite.golden_folder(deck), plan.rules)
    for deck, golden in golden_by_deck.items():
        if all_frames and golden.frame_count > MAX_FRAMES:
            raise InputError(f"--frames: {deck} draws {golden.frame_count:,}, and the limit is {MAX_FRAMES:,}")
    changes = []
    for deck, golden in golden_by_deck.items():
        for path, content in golden.pending_updates(all_frames):
            if content is not None:
                changes.append(("replaced" if path.exists() else "added", path))
                path.parent.mkdir(parents=True, exist_ok=True)
                with open_output(str(path), str(deck)) as stream:
                    stream.writelines(content)
            elif is_edne_frame(path):
                changes.append(("removed", path))
                path.unlink()
    return changes


def make_output_saver(folder: Path, suite: Suite) -> Callable[[Path, IO[bytes]], None]:
    """Return a function that takes a deck's path and a port's output, and saves the output in `folder` as NAME.prt.

    Raise InputError if `folder` is a file, or if printouts there could be mistaken for golden files.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--save {folder}: not a folder")
    if suite.overlaps_golden_files(folder):
        raise InputError(f"--save {folder}: printouts there are taken for golden ones. Name a folder of its own.")
    input_paths = suite.input_paths()

    def save(deck: Path, printout: IO[bytes]) -> None:
        path = folder / f"{suite.deck_name(deck)}.prt"
        path.parent.mkdir(parents=True, exist_ok=True)
        with open_output(str(path), *input_paths) as stream:
            shutil.copyfileobj(printout, stream)

    return save
