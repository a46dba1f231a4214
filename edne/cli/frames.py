"""The folder of a run's frames. It ends up holding this run's frames and no earlier ones, or stays as it was."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from edne.cli.console import counted, note
from edne.cli.drawing import drawing
from edne.cli.signals import uninterrupted
from edne.emulator.curves import Curve, curve_count, curve_subjects
from edne.emulator.reader import Deck
from edne.errors import InputError
from edne.sc4020.reel import Reel, is_our_frame

MOST_FRAMES = 20_000


@contextmanager
def frames(deck: Deck, folder_name: str, format: str) -> Iterator[Callable[[Curve], None]]:
    """Gives a function that draws each of the deck's curves in turn."""
    folder, total = Path(folder_name), sum(map(curve_count, deck.cases))
    if not total:
        if _our_frames(folder):
            note(f"this deck draws no frames; those in {folder}{os.sep} are from an earlier run")
        yield lambda _: None
        return
    if total > MOST_FRAMES:
        raise InputError(
            f"the deck asks for {total:,} frames, and the limit is {MOST_FRAMES:,}. "
            "Use --no-plots to print the curves without drawing them."
        )
    reel = Reel([subject for case in deck.cases for subject in curve_subjects(case)], format)

    with _drafts_in(folder) as drafts:
        _refuse_to_overwrite(folder, reel.names)

        def draw(curve: Curve) -> None:
            with drawing(), _writing_to(folder):
                reel.expose(drafts, curve.rank.tolist(), curve.probability.tolist())

        with closing(reel):
            yield draw
        with uninterrupted(), _writing_to(folder):
            _refuse_to_overwrite(folder, reel.names)
            earlier = _our_frames(folder)
            for path in earlier:
                path.unlink()
            for name in reel.names:
                (drafts / name).rename(folder / name)
    where = folder / reel.names[0] if format == "pdf" else f"{folder}{os.sep}"
    replaced = f", in place of {counted(len(earlier), 'file')} from an earlier run" if earlier else ""
    note(f"wrote {counted(total, 'frame')} to {where}{replaced}")


def _our_frames(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*") if is_our_frame(path)]


def _refuse_to_overwrite(folder: Path, names: list[str]) -> None:
    for name in names:
        if os.path.lexists(folder / name) and not is_our_frame(folder / name):
            raise InputError(
                f"{folder / name}: in the way of a frame, and not written by edne. Move it, or use --plots."
            )


@contextmanager
def _drafts_in(folder: Path) -> Iterator[Path]:
    """A hidden folder for frames until the last is drawn. Folders made for it go again if they end up empty."""
    made = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    with _writing_to(folder):
        if not made and not folder.is_dir():
            raise InputError(f"{folder}: frames cannot be written there: it is not a folder")
        folder.mkdir(parents=True, exist_ok=True)
        drafts = Path(tempfile.mkdtemp(prefix=".edne-", dir=folder))
    try:
        yield drafts
    finally:
        shutil.rmtree(drafts, ignore_errors=True)
        with suppress(OSError):
            for path in made:
                path.rmdir()


@contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{folder}: frames cannot be written there: {error.strerror}") from None
