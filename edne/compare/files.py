"""Two files of any kind that we write, or two folders of them."""

import filecmp
import os
from dataclasses import dataclass
from pathlib import Path

from edne.compare.contents import compare_printouts
from edne.compare.findings import Cause, Comparison, Part
from edne.compare.frames import compare_frames, orders_of
from edne.compare.rules import Patterns, Rules, rules_for
from edne.compare.stream import stream_at
from edne.errors import InputError
from edne.sc4020.stored import is_frame
from edne.text import PathLike, name_of, printable

_MOST_LISTED = 20
_OURS = (".prt", ".4020")
_FRAMES = (".4020", ".png", ".svg", ".pdf")


@dataclass(frozen=True)
class Diff:
    """The fields are the keys of `edne diff --json`. It is true if the files match."""

    match: bool
    cells: int  # an order of a frame counts as a cell
    differing: int
    worst: float
    differences: tuple[str, ...]  # the first 20, in words
    total: int  # of all differences, in layout and contents too
    notes: tuple[str, ...]
    parts: tuple[str, ...]  # where all the differences lie

    def __bool__(self) -> bool:
        return self.match


def diff(
    a: PathLike, b: PathLike, *, rtol: float | None = None, atol: float | None = None, ignore: Patterns = ()
) -> Diff:
    """Compare two printouts (pages, asa, CSV or a simulator's output), two .4020 frames, or two folders.

    Cells must be the same text, or with `rtol` or `atol` within either as numbers. Lines that match a pattern in
    `ignore` are passed over. In a test, write `assert edne.diff("golden/sample.prt", "port.txt", rtol=1e-5).match`.
    """
    return as_diff(compare_paths(a, b, rules_for(rtol, atol, ignore)))


def as_diff(found: Comparison) -> Diff:
    return Diff(
        match=not found.differences,
        cells=found.cells_compared + found.orders_compared,
        differing=found.cells_differing + found.orders_differing,
        worst=found.worst,
        differences=tuple(found.listed),
        total=found.differences,
        notes=tuple(found.notes),
        parts=tuple(part.value for part in found.parts),
    )


def compare_paths(a: PathLike, b: PathLike, rules: Rules) -> Comparison:
    name_a, name_b = name_of(a), name_of(b)
    if a == b == "-":
        raise InputError("only one of the printouts can come from standard input")
    if _is_folder(a) != _is_folder(b):
        folder, other = (name_a, name_b) if _is_folder(a) else (name_b, name_a)
        raise InputError(f"{folder} is a folder and {other} is not, so they cannot be compared")
    found = Comparison(_MOST_LISTED)
    if _is_folder(a):
        _compare_folders(Path(a), Path(b), rules, found)
    else:
        _compare_files(a, b, rules, found)
    if not (found.parts_compared or found.differences):
        found.notes.append("neither folder holds a printout" if _is_folder(a) else "both printouts are empty")
    return found


def _is_folder(path: PathLike) -> bool:
    return path != "-" and os.path.isdir(path)


def _compare_files(a: PathLike, b: PathLike, rules: Rules, found: Comparison) -> None:
    with stream_at(a, rules.ignore) as first, stream_at(b, rules.ignore) as second:
        first_is_frame, second_is_frame = is_frame(first.head, first.name), is_frame(second.head, second.name)
        if first_is_frame != second_is_frame:
            frame, other = (first, second) if first_is_frame else (second, first)
            raise InputError(f"{frame.name} is a .4020 frame and {other.name} is not, so they cannot be compared")
        if first_is_frame:
            compare_frames(orders_of(first), orders_of(second), (first.name, second.name), found)
        else:
            compare_printouts(first, second, rules, found)


def _compare_folders(a: Path, b: Path, rules: Rules, found: Comparison) -> None:
    in_a, in_b = _files_in(a), _files_in(b)
    for name in sorted(in_a | in_b):
        if name not in in_b:
            found.add(_part_of(name), Cause.MISSING, f"{printable(str(name))}: missing from {b}")
        elif name not in in_a:
            found.add(_part_of(name), Cause.EXTRA, f"{printable(str(name))}: extra in {b}")
        else:
            found.absorb(_compare_namesakes(a / name, b / name, rules))


def _compare_namesakes(a: Path, b: Path, rules: Rules) -> Comparison:
    """Images and notes lie among printouts, and need only be the same bytes."""
    found = Comparison(_MOST_LISTED)
    try:
        _compare_files(a, b, rules, found)
    except InputError as error:
        if not (os.access(a, os.R_OK) and os.access(b, os.R_OK)):
            raise
        sentence = str(error) if a.suffix in _OURS else f"{printable(a.name)}: the bytes differ"
        found.add(_part_of(a), Cause.UNREADABLE, sentence)
    is_of_another_kind = not found.parts_compared and a.suffix not in _OURS
    if is_of_another_kind and filecmp.cmp(a, b, shallow=False):
        return Comparison(0)
    return found


def _part_of(file: Path) -> Part:
    """For a difference in a whole file."""
    return Part.FRAMES if file.suffix in _FRAMES else Part.LAYOUT


def _files_in(folder: Path, above: tuple[Path, ...] = ()) -> set[Path]:
    """At any depth, and through links that make no loop. Hidden ones belong to the system."""
    try:
        paths = [path for path in folder.iterdir() if not path.name.startswith(".")]
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    above += (folder.resolve(),)
    files = set()
    for path in paths:
        if path.is_file() or not path.exists():  # a broken link is a file that cannot be read
            files.add(Path(path.name))
        elif path.is_dir() and path.resolve() not in above:
            files.update(path.name / name for name in _files_in(path, above))
    return files
