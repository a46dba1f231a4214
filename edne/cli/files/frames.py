"""Frames, drawn into their folder."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from edne.cli.console import drawing, note
from edne.cli.files.folder import Folder, has_leftovers, writing_to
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


def refuse_as_output(path: str, folder_name: str) -> None:
    """Refuse a printout that would take the place of a frame, whether an earlier run's or this one's."""
    target = Path(os.path.realpath(path))
    if target.parent == Path(os.path.realpath(folder_name)) and FRAME_NAME.fullmatch(target.name):
        raise InputError(f"{path}: that is the name of a frame in {folder_name}. Give the printout another name.")


@contextmanager
def frames_of(deck: Deck, folder_name: str, format: str) -> Iterator[Callable[[Curve], None]]:
    """Gives a function that draws each of the deck's curves in turn."""
    folder, total = Path(folder_name), sum(map(curve_count, deck.cases))
    if not total:
        if has_leftovers(folder):
            with suppress(InputError), Folder(folder):  # taking the folder tidies it
                pass
        if _our_frames(folder):
            note(f"this deck draws no frames; those in {folder}{os.sep} are from an earlier run")
        yield lambda _: None
        return
    if total > MAX_FRAMES:
        raise InputError(
            f"the deck asks for {total:,} frames, and the limit is {MAX_FRAMES:,}. "
            "Use --no-plots to print the curves without drawing them."
        )
    digits = frame_digits(total)
    stems = [frame_stem(number, subject, digits) for number, subject in enumerate(curve_parameters(deck.cases), 1)]
    with developing(FrameWriter(stems, format), folder, alone=True) as expose:
        yield lambda curve: expose(curve.orders())


@contextmanager
def developing(reel: FrameWriter, path: Path, alone: bool) -> Iterator[Callable[[Sequence[int]], None]]:
    """Gives a function that draws the next frame. They replace their namesakes, or if `alone` all earlier frames."""
    with Folder(path) as folder:
        _namesakes(path, reel.names)  # refuses a stranger's file before any work

        def expose(orders: Sequence[int]) -> None:
            with drawing(), writing_to(path):
                reel.expose(folder.drafts, orders)

        yield expose
        with writing_to(path):
            earlier = set(_namesakes(path, reel.names))
            if alone:
                earlier.update(_our_frames(path))
        folder.swap(sorted(earlier))
    where = path / reel.names[0] if len(reel.names) == 1 else f"{path}{os.sep}"
    replaced = f", in place of {format_count(len(earlier), 'file')} from an earlier run" if earlier else ""
    note(f"wrote {format_count(len(reel), 'frame')} to {where}{replaced}")


def _our_frames(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*") if is_edne_frame(path)]


def _namesakes(folder: Path, names: list[str]) -> list[Path]:
    """The files that are in the way. Only our own may be."""
    taken = [folder / name for name in names if os.path.lexists(folder / name)]
    for path in taken:
        if not has_edne_signature(path):
            raise InputError(f"{path}: in the way of a frame, and not written by edne. Move it, or use --plots.")
    return taken
