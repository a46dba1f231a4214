"""Frames as files: their names, their metadata, and how to know one of ours again."""

import mmap
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from edne.sc4020.graph import preamble
from edne.sc4020.order_files import format_orders

if TYPE_CHECKING:
    from edne.sc4020.image import Book

MAX_FRAMES = 20_000
FRAME_NAME = re.compile(r"(?P<number>[0-9]{3,5})_L[0-9]+_N[0-9]+_K[0-9]+\.(png|svg|4020)|frames_L[-0-9_NK]+\.pdf")
_SUBJECT = re.compile(r"[0-9]+_L([0-9]{1,3})_N([0-9]{1,3})_K([0-9]{1,3})")
_TITLE = "L={} N={} k={}"


class FrameWriter:
    """Writes frames, in order, into a folder. A frame's stem says what it shows, unless it has been renamed."""

    def __init__(self, stems: Sequence[str], format: str) -> None:
        self._format, self._exposed = format, 0
        self._book: Book | None = None
        self._titles = [_title(stem) for stem in stems]
        if format == "pdf":
            book_stem, self._book_title = _book_of(stems)
            self.names = [f"{book_stem}.pdf"]
        else:
            self.names = [f"{stem}.{format}" for stem in stems]

    def __len__(self) -> int:
        return len(self._titles)

    def expose(self, folder: Path, orders: Sequence[int]) -> None:
        """Write the next frame."""
        title = self._titles[self._exposed]
        path = folder / self.names[0 if self._format == "pdf" else self._exposed]
        self._exposed += 1
        if self._format == "4020":
            path.write_bytes(format_orders(orders))
            return

        from edne.sc4020 import image  # Matplotlib is loaded only to draw

        if self._format == "pdf":
            self._book = self._book or image.Book(path, {"Title": self._book_title, "Subject": _signature(path)})
            self._book.add(orders, title)
            if self._exposed == len(self):
                self._book.finish()
        else:
            draw = image.png if self._format == "png" else image.svg
            path.write_bytes(draw(orders, {"Title": _plain(title), "Source": _signature(path)}))


def frame_digits(total: int) -> int:
    """How many digits a run's frames are numbered with, so that their names sort."""
    return max(3, len(str(total)))


def frame_stem(number: int, subject: tuple[int, int, int], digits: int) -> str:
    past, future, count = subject
    return f"{number:0{digits}}_L{past}_N{future}_K{count}"


def is_edne_frame(path: Path) -> bool:
    """Whether a file has a frame's name and says, inside, that we wrote it under that name."""
    return bool(FRAME_NAME.fullmatch(path.name)) and has_edne_signature(path)


def has_edne_signature(path: Path) -> bool:
    if path.is_symlink() or not path.is_file() or not path.stat().st_size:
        return False
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
        name = FRAME_NAME.fullmatch(path.name)
        if name and path.suffix == ".4020":
            # There is no room for metadata, but it begins with the job number and the frame count.
            return content.find(format_orders(preamble(int(name["number"])))) == 0
        return content.rfind(_signature(path).encode()) >= 0


def _title(stem: str) -> str:
    subject = _SUBJECT.fullmatch(stem)
    return _TITLE.format(*subject.groups()) if subject else stem


def _book_of(stems: Sequence[str]) -> tuple[str, str]:
    """The stem and the title of one PDF of all these frames."""
    subjects = [subject for subject in map(_SUBJECT.fullmatch, stems) if subject]
    if len(subjects) < len(stems):
        return stems[0], "frames"
    pasts, futures, counts = (_span([int(subject[part]) for subject in subjects]) for part in (1, 2, 3))
    return f"frames_L{pasts}_N{futures}_K{counts}", _TITLE.format(pasts, futures, counts)


def _signature(path: Path) -> str:
    return f"edne S-C 4020 frame {_plain(path.name)}"


def _plain(text: str) -> str:
    """A text in characters that no format has to escape."""
    return re.sub(r"[^-\w.= ]", "_", text, flags=re.ASCII)


def _span(values: Sequence[int]) -> str:
    return str(values[0]) if min(values) == max(values) else f"{min(values)}-{max(values)}"
