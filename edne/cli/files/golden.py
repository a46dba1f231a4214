"""The files that `edne check` writes: golden files for --update, and copies of a port's output for --save."""

import shutil
from contextlib import suppress
from pathlib import Path
from typing import IO

from edne.cli.files.output import open_output
from edne.compare.checking.golden import GoldenFiles
from edne.compare.checking.plan import CheckPlan
from edne.compare.checking.port import OutputSaver
from edne.compare.checking.random_decks import GENERATED_NAME, SAVED_OUTPUT_MARKER
from edne.compare.checking.shipped import is_shipped_golden_folder
from edne.compare.checking.suite import Suite
from edne.errors import InputError
from edne.sc4020.frame_files import MAX_FRAMES, is_edne_frame

_MARKER_TEXT = b"""\
Each random_*.prt in this folder is the output of a port that failed the deck of the same name.
While this file is here, `edne check` does not treat them as golden printouts.
"""


def update_golden_files(plan: CheckPlan, suite: Suite, all_frames: bool) -> list[tuple[str, Path]]:
    """Bring the suite's golden files into line with edne's run of its decks.

    Return (action, path) for each change, where the action is "added", "replaced" or "removed". If `all_frames` is
    True, also store the frames that are not stored yet. Raise InputError rather than change edne's own golden files
    when the user has not named them.
    """
    if not plan.decks:
        raise InputError(
            "--update requires you to name your folders, as in `edne check DECKS GOLDEN --update`, "
            "so that edne's own golden files are not overwritten"
        )
    if not plan.golden and suite.folder.name != "decks" and is_shipped_golden_folder(suite.golden):
        raise InputError(
            f"--update would write to {suite.golden}, which holds edne's own golden files. "
            "Name another folder, as in `edne check DECKS GOLDEN --update`."
        )
    golden_by_deck = {}
    for deck in suite.decks:
        with suppress(InputError):  # The check that follows reports any deck that cannot be run.
            golden_by_deck[deck] = GoldenFiles(deck, suite.golden_folder(deck), plan.rules)
    for deck, golden in golden_by_deck.items():
        if all_frames and golden.frame_count > MAX_FRAMES:
            raise InputError(
                f"{deck}: the deck draws {golden.frame_count:,} frames, and the limit is {MAX_FRAMES:,}. "
                "Leave out --frames, or split the deck."
            )
    changes = []
    cleaned_folders: set[str] = set()
    for deck, golden in golden_by_deck.items():
        for path, content in golden.pending_updates(all_frames):
            if content is not None:
                changes.append(("replaced" if path.exists() else "added", path))
                path.parent.mkdir(parents=True, exist_ok=True)
                with open_output(str(path), str(deck), cleaned_folders=cleaned_folders) as stream:
                    stream.writelines(content)
            elif is_edne_frame(path):
                changes.append(("removed", path))
                path.unlink()
    return changes


def make_output_saver(folder: Path, suite: Suite) -> OutputSaver:
    """Return a function that saves a port's output for a deck in `folder`, as NAME.prt.

    Raise InputError if `folder` is a file, or if printouts there could be mistaken for golden files.
    """
    _validate_save_folder(folder, suite.overlaps_golden_files(folder))
    input_paths = suite.input_paths()
    cleaned_folders: set[str] = set()

    def save(deck: Path, printout: IO[bytes], _passed: bool) -> None:
        path = folder / f"{suite.deck_name(deck)}.prt"
        path.parent.mkdir(parents=True, exist_ok=True)
        with open_output(str(path), *input_paths, cleaned_folders=cleaned_folders) as stream:
            shutil.copyfileobj(printout, stream)

    return save


def make_failure_saver(folder: Path) -> OutputSaver:
    """Return a function that saves each generated deck that fails in `folder`, with the port's output as NAME.prt.

    Raise InputError if `folder` is a file, or holds golden printouts that could be overwritten.
    """
    marker = folder / SAVED_OUTPUT_MARKER
    has_generated_printouts = any(GENERATED_NAME.fullmatch(path.stem) for path in folder.glob("*.prt"))
    holds_golden_files = is_shipped_golden_folder(folder) or (has_generated_printouts and not marker.exists())
    _validate_save_folder(folder, holds_golden_files)
    cleaned_folders: set[str] = set()

    def write(path: Path, content: bytes) -> None:
        with open_output(str(path), cleaned_folders=cleaned_folders) as stream:
            stream.write(content)

    def save(deck: Path, printout: IO[bytes], passed: bool) -> None:
        if passed:
            return
        folder.mkdir(parents=True, exist_ok=True)
        if not marker.exists():
            write(marker, _MARKER_TEXT)
        write(folder / deck.name, deck.read_bytes())
        write(folder / f"{deck.stem}.prt", printout.read())

    return save


def _validate_save_folder(folder: Path, holds_golden_files: bool) -> None:
    """Raise InputError if the folder for --save is a file, or is a place for golden files."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--save {folder}: this is a file, not a folder")
    if holds_golden_files:
        raise InputError(
            f"--save {folder}: output saved there could be mistaken for golden files. Choose another folder."
        )
