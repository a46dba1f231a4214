"""Frames as files: their names, their metadata, and how to know one of ours again."""

import mmap
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from edne.sc4020.graph import graph, preamble
from edne.sc4020.orders import as_text

if TYPE_CHECKING:
    from edne.sc4020.image import Book

_FRAME_NAME = re.compile(r"(?P<number>[0-9]{3,5})_L[0-9]+_N[0-9]+_K[0-9]+\.(png|svg|4020)|frames_L[-0-9_NK]+\.pdf")
_TITLE = "L={} N={} k={}"

Subject = tuple[int, int, int]  # what a frame shows: L, N and k


class Reel:
    """Writes the frames of one run, in order, into a folder."""

    def __init__(self, subjects: Sequence[Subject], format: str) -> None:
        self._subjects, self._format, self._exposed = subjects, format, 0
        self._book: Book | None = None
        if format == "pdf":
            self._spans = [_span(values) for values in zip(*subjects, strict=True)]
            self.names = ["frames_L{}_N{}_K{}.pdf".format(*self._spans)]
        else:
            digits = max(3, len(str(len(subjects))))  # so that the names sort
            self.names = [frame_name(number, subject, format, digits) for number, subject in enumerate(subjects, 1)]

    def expose(self, folder: Path, xs: Sequence[float], ys: Sequence[float]) -> None:
        """Write the next frame."""
        title = _TITLE.format(*self._subjects[self._exposed])
        path = folder / self.names[0 if self._format == "pdf" else self._exposed]
        self._exposed += 1
        orders = graph(self._exposed, xs, ys)
        if self._format == "4020":
            path.write_bytes(as_text(orders))
            return

        from edne.sc4020 import image  # Matplotlib is loaded only to draw

        if self._format == "png":
            path.write_bytes(image.png(orders, {"Title": title, "Source": _signature(path)}))
        elif self._format == "svg":
            image.save_svg(orders, path, {"Title": title, "Source": _signature(path)})
        else:
            metadata = {"Title": _TITLE.format(*self._spans), "Subject": _signature(path)}
            self._book = self._book or image.Book(path, metadata)
            self._book.add(orders, title)

    def close(self) -> None:
        book, self._book = self._book, None
        if book:
            book.close()


def frame_name(number: int, subject: Subject, format: str, digits: int) -> str:
    return "{:0{}}_L{}_N{}_K{}.{}".format(number, digits, *subject, format)


def is_our_frame(path: Path) -> bool:
    """Whether a file has a frame's name and says, inside, that we wrote it under that name."""
    name = _FRAME_NAME.fullmatch(path.name)
    if not name or path.is_symlink() or not path.is_file() or not path.stat().st_size:
        return False
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if path.suffix == ".4020":  # no room for metadata, but it begins with the job number and the frame count
            return content.find(as_text(preamble(int(name["number"])))) == 0
        return content.rfind(_signature(path).encode()) >= 0


def _signature(path: Path) -> str:
    return f"edne S-C 4020 frame {path.name}"


def _span(values: Sequence[int]) -> str:
    return str(values[0]) if min(values) == max(values) else f"{min(values)}-{max(values)}"
