"""Frame files: their names, their metadata, and the signature that shows that edne wrote them."""

import mmap
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from edne.sc4020.graph import preamble
from edne.sc4020.order_files import format_orders

if TYPE_CHECKING:
    from edne.sc4020.image import PdfWriter

MAX_FRAMES = 20_000
FRAME_NAME = re.compile(r"(?P<number>[0-9]{3,5})_L[0-9]+_N[0-9]+_K[0-9]+\.(png|svg|4020)|frames_L[-0-9_NK]+\.pdf")
_STEM_PARAMETERS = re.compile(r"[0-9]+_L([0-9]{1,3})_N([0-9]{1,3})_K([0-9]{1,3})")
_TITLE = "L={} N={} k={}"


class FrameWriter:
    """A writer of a sequence of frames, as one file each or as the pages of one PDF.

    `stems` has a file name without a suffix for each frame. A stem such as "001_L16_N4_K0" gives the frame's title its
    L, N and k, and any other stem is itself the title. `format` is "png", "svg", "pdf" or "4020". The attribute `names`
    lists the files that will be written.
    """

    def __init__(self, stems: Sequence[str], format: str) -> None:
        self._format = format
        self._frames_written = 0
        self._pdf: PdfWriter | None = None
        self._titles = [_frame_title(stem) for stem in stems]
        if format == "pdf":
            pdf_stem, self._pdf_title = _pdf_stem_and_title(stems)
            self.names = [f"{pdf_stem}.pdf"]
        else:
            self.names = [f"{stem}.{format}" for stem in stems]

    def __len__(self) -> int:
        return len(self._titles)

    def write_frame(self, folder: Path, orders: Sequence[int]) -> None:
        """Write the next frame into `folder`, from its plotter orders. The last frame completes a PDF."""
        title = self._titles[self._frames_written]
        file_index = 0 if self._format == "pdf" else self._frames_written
        path = folder / self.names[file_index]
        self._frames_written += 1
        if self._format == "4020":
            path.write_bytes(format_orders(orders))
            return

        from edne.sc4020 import image  # imported here, so that Matplotlib is loaded only for drawing

        if self._format == "pdf":
            if self._pdf is None:
                self._pdf = image.PdfWriter(path, {"Title": self._pdf_title, "Subject": _signature(path)})
            self._pdf.add_page(orders, title)
            if self._frames_written == len(self):
                self._pdf.finish()
        else:
            render = image.render_png if self._format == "png" else image.render_svg
            metadata = {"Title": _replace_special_characters(title), "Source": _signature(path)}
            path.write_bytes(render(orders, metadata))


def frame_digits(total: int) -> int:
    """Return the width, at least 3, to which `total` frame numbers are padded so that their names sort in order."""
    return max(3, len(str(total)))


def frame_stem(number: int, subject: tuple[int, int, int], digits: int) -> str:
    """Return a frame's file name without its suffix, such as "001_L16_N4_K0".

    `subject` is the curve's (L, N, k). The frame's number is padded with zeros to `digits` digits.
    """
    past, future, count = subject
    return f"{number:0{digits}}_L{past}_N{future}_K{count}"


def is_edne_frame(path: Path) -> bool:
    """Return True if a file is named like a frame, and its content shows that edne wrote it under that name."""
    return bool(FRAME_NAME.fullmatch(path.name)) and has_edne_signature(path)


def has_edne_signature(path: Path) -> bool:
    """Return True if the content of a regular file shows that edne wrote it as a frame, under its present name."""
    if path.is_symlink() or not path.is_file() or not path.stat().st_size:
        return False
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
        name = FRAME_NAME.fullmatch(path.name)
        if name and path.suffix == ".4020":
            # This format has no metadata, but its first orders draw the job number and the frame number.
            return content.find(format_orders(preamble(int(name["number"])))) == 0
        return content.rfind(_signature(path).encode()) >= 0


def _frame_title(stem: str) -> str:
    """Return a title such as "L=16 N=4 k=0" for a standard stem, or else the stem itself."""
    match = _STEM_PARAMETERS.fullmatch(stem)
    if not match:
        return stem
    return _TITLE.format(*match.groups())


def _pdf_stem_and_title(stems: Sequence[str]) -> tuple[str, str]:
    """Return the file stem and the title for one PDF of all these frames, which give the ranges of L, N and k.

    If any stem is not in the standard form, return the first stem and the title "frames".
    """
    matches = [match for match in map(_STEM_PARAMETERS.fullmatch, stems) if match]
    if len(matches) < len(stems):
        return stems[0], "frames"
    pasts = _format_range([int(match[1]) for match in matches])
    futures = _format_range([int(match[2]) for match in matches])
    counts = _format_range([int(match[3]) for match in matches])
    return f"frames_L{pasts}_N{futures}_K{counts}", _TITLE.format(pasts, futures, counts)


def _signature(path: Path) -> str:
    """Return the text that edne stores in an image's metadata to mark the file as its own."""
    return f"edne S-C 4020 frame {_replace_special_characters(path.name)}"


def _replace_special_characters(text: str) -> str:
    """Replace with "_" every character that an image format might have to escape."""
    return re.sub(r"[^-\w.= ]", "_", text, flags=re.ASCII)


def _format_range(values: Sequence[int]) -> str:
    """Format the range of the values as "4-7", or as "4" if they are all equal."""
    if min(values) == max(values):
        return str(values[0])
    return f"{min(values)}-{max(values)}"
