"""Writing plotter frames into a folder, replacing those of an earlier run."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from edne.cli.console import matplotlib_guard, note
from edne.cli.files.folder import FrameFolder, has_leftovers, report_write_errors
from edne.common.formatting import format_count
from edne.emulator.compute.curves import Curve, curve_count, curve_parameters
from edne.emulator.reader.deck import Deck
from edne.errors import InputError
from edne.sc4020.frame_files import (
    FRAME_NAME,
    MAX_FRAMES,
    FrameWriter,
    frame_digits,
    frame_stem,
    has_edne_signature,
    is_edne_frame,
)


def reject_frame_name_as_output(path: str, folder_name: str) -> None:
    """Raise InputError if the printout's `path` is in the frame folder and is named like a frame.

    The printout could otherwise replace a frame from this run or an earlier one.
    """
    target = Path(os.path.realpath(path))
    if target.parent == Path(os.path.realpath(folder_name)) and FRAME_NAME.fullmatch(target.name):
        raise InputError(f"{path}: this name is reserved for a frame in {folder_name}. Give the printout another name.")


@contextmanager
def write_deck_frames(deck: Deck, folder_name: str, format: str) -> Iterator[Callable[[Curve], None]]:
    """Yield a function that draws each of the deck's curves in turn, as a frame in the given file format.

    When the block ends without error, the new frames replace all of edne's earlier frames in the folder. If the deck
    has no curves, earlier frames are kept and a note says so. Raise InputError if the deck has too many frames.
    """
    folder = Path(folder_name)
    total = sum(map(curve_count, deck.cases))
    if not total:
        if has_leftovers(folder):
            with suppress(InputError), FrameFolder(folder):  # Entering it recovers from an interrupted run.
                pass
        if _find_edne_frames(folder):
            note(f"this deck draws no frames. The frames in {folder}{os.sep} are from an earlier run")
        yield lambda _: None
        return
    if total > MAX_FRAMES:
        raise InputError(
            f"the deck asks for {total:,} frames, and the limit is {MAX_FRAMES:,}. "
            "Use --no-plots to print the curves without drawing them."
        )
    digits = frame_digits(total)
    stems = [
        frame_stem(number, parameters, digits) for number, parameters in enumerate(curve_parameters(deck.cases), 1)
    ]
    with write_frames(FrameWriter(stems, format), folder, replace_all=True) as write_frame:
        yield lambda curve: write_frame(curve.orders())


@contextmanager
def write_frames(writer: FrameWriter, path: Path, replace_all: bool) -> Iterator[Callable[[Sequence[int]], None]]:
    """Yield a function that draws the next frame from its plotter orders, and move the frames into `path` at the end.

    The new files replace edne's earlier files of the same names. If `replace_all` is True, all of edne's other frames
    in the folder are removed too. If the block raises an exception, the earlier files stay as they were.
    """
    with FrameFolder(path) as folder:
        _files_to_overwrite(path, writer.names)  # Fail before drawing if someone else's file is in the way.

        def write_frame(orders: Sequence[int]) -> None:
            with matplotlib_guard(), report_write_errors(path):
                writer.write_frame(folder.drafts, orders)

        yield write_frame
        with report_write_errors(path):
            old_frames = set(_files_to_overwrite(path, writer.names))
            if replace_all:
                old_frames.update(_find_edne_frames(path))
        folder.commit(sorted(old_frames))
    if len(writer.names) == 1:
        destination = str(path / writer.names[0])
    else:
        destination = f"{path}{os.sep}"
    message = f"wrote {format_count(len(writer), 'frame')} to {destination}"
    if old_frames:
        message += f", replacing {format_count(len(old_frames), 'file')} from an earlier run"
    note(message)


def _find_edne_frames(folder: Path) -> list[Path]:
    """Return the frames in a folder that edne wrote."""
    return [path for path in folder.glob("*") if is_edne_frame(path)]


def _files_to_overwrite(folder: Path, names: list[str]) -> list[Path]:
    """Return the files that would be overwritten. Raise InputError if edne did not write one of them."""
    existing = [folder / name for name in names if os.path.lexists(folder / name)]
    for path in existing:
        if not has_edne_signature(path):
            raise InputError(
                f"{path}: a new frame would overwrite this file, which was not written by edne. "
                "Move the file, or choose another folder with --plots."
            )
    return existing
