"""Two files of any kind that we write, or two folders of them."""

import filecmp
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import inf
from numbers import Real
from pathlib import Path

from edne.compare.csv_rows import is_csv, parse_csv
from edne.compare.differences import Comparison, Tolerance, compare
from edne.compare.frames import Orders, compare_frames
from edne.compare.printout import LastSeen, parse_printout
from edne.compare.sections import Fault, Item, Subject
from edne.compare.source import Source, chunks_of, lines_in
from edne.compare.subjects import with_subjects
from edne.errors import InputError
from edne.sc4020.stored import is_frame, parse_frame
from edne.text import PathLike, name_of, opened, printable

_MOST_LISTED = 20
_OURS = (".prt", ".4020")


@dataclass(frozen=True)
class Rules:
    """What two files may differ in."""

    tolerance: Tolerance | None = None
    ignore: Sequence[re.Pattern[str]] = ()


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

    def __bool__(self) -> bool:
        return self.match


def diff(
    a: PathLike,
    b: PathLike,
    *,
    rtol: float | None = None,
    atol: float | None = None,
    ignore: Iterable[str | re.Pattern[str]] | str = (),
) -> Diff:
    """Compare two printouts (pages, asa, CSV or a simulator's listing), two .4020 frames, or two folders.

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
    )


def rules_for(rtol: float | None, atol: float | None, ignore: Iterable[str | re.Pattern[str]] | str) -> Rules:
    for name, size in ("rtol", rtol), ("atol", atol):
        if size is not None and not (isinstance(size, Real) and 0 <= size < inf):
            raise InputError(f"{name} must be a number, zero or more, not {size!r}")
    patterns = [_compiled(pattern) for pattern in ([ignore] if isinstance(ignore, str | re.Pattern) else ignore or ())]
    return Rules(None if rtol is None and atol is None else Tolerance(rtol or 0, atol or 0), patterns)


def compare_paths(a: PathLike, b: PathLike, rules: Rules) -> Comparison:
    if name_of(a) == name_of(b) and a == "-":
        raise InputError("only one of the printouts can come from standard input")
    comparison = Comparison(_MOST_LISTED)
    folders = [path != "-" and os.path.isdir(path) for path in (a, b)]
    if all(folders):
        _compare_folders(Path(a), Path(b), rules, comparison)
    elif any(folders):
        folder, other = (a, b) if folders[0] else (b, a)
        raise InputError(f"{name_of(folder)} is a folder and {name_of(other)} is not, so they cannot be compared")
    else:
        _compare_files(a, b, rules, comparison)
    if not (comparison.cells_compared or comparison.orders_compared or comparison.differences):
        comparison.notes.append("neither folder holds a printout" if all(folders) else "both printouts are empty")
    return comparison


@contextmanager
def source_at(path: PathLike, rules: Rules) -> Iterator[Source]:
    with opened(path) as stream:
        yield Source(chunks_of(stream), name_of(path), rules.ignore)


def compare_printouts(
    a: Source, b: Source, rules: Rules, comparison: Comparison, curves: Iterable[Subject] = ()
) -> None:
    """`curves` are those of the deck, if it is known."""
    modern, seen = bool(rules.tolerance), LastSeen()
    items = with_subjects(_items(a, modern, seen), curves), with_subjects(_items(b, modern, seen))
    compare(items, (a.name, b.name), rules.tolerance, comparison)
    comparison.notes += a.notes() + b.notes()
    if not comparison.cells_compared and (reason := a.why_empty() or b.why_empty()):
        comparison.add(reason)


def orders_of(source: Source) -> Orders:
    return parse_frame(lines_in(source.pieces), source.name, source.line_in_file)


def _compiled(pattern: str | re.Pattern[str]) -> re.Pattern[str]:
    try:
        compiled = re.compile(pattern)
        compiled.search("")  # a pattern of bytes compiles, but fails on text
    except (re.error, TypeError, OverflowError, RecursionError) as error:
        raise InputError(f'ignore: "{printable(str(pattern))}" is not a regular expression: {error}') from None
    return compiled


def _compare_files(a: PathLike, b: PathLike, rules: Rules, comparison: Comparison) -> None:
    with source_at(a, rules) as first, source_at(b, rules) as second:
        frames = [is_frame(source.head, source.name) for source in (first, second)]
        if all(frames):
            compare_frames((orders_of(first), orders_of(second)), (first.name, second.name), comparison)
        elif any(frames):
            frame, other = (first, second) if frames[0] else (second, first)
            raise InputError(f"{frame.name} is a .4020 frame and {other.name} is not, so they cannot be compared")
        else:
            compare_printouts(first, second, rules, comparison)


def _items(source: Source, modern: bool, seen: LastSeen) -> Iterator[Item]:
    """Tables, curves and faults, with their lines counted as in the file."""

    def placed(fault: Fault) -> Fault:
        return Fault(source.line_in_file(fault.line), fault.problem)

    csv = is_csv(source.head)
    for item in (
        parse_csv(lines_in(source.pieces), modern) if csv else parse_printout(source.pieces, source.name, modern, seen)
    ):
        if isinstance(item, Fault):
            yield placed(item)
        elif (line := source.line_in_file(item.line)) != item.line or item.faults:
            yield replace(item, line=line, faults=tuple(map(placed, item.faults)))
        else:
            yield item


def _compare_folders(a: Path, b: Path, rules: Rules, comparison: Comparison) -> None:
    in_a, in_b = _files_in(a), _files_in(b)
    for name in sorted(in_a | in_b):
        if name not in in_a or name not in in_b:
            comparison.add(f"{printable(str(name))}: {'missing from' if name in in_a else 'extra in'} {b}")
        else:
            comparison.absorb(_compare_namesakes(a / name, b / name, rules))


def _compare_namesakes(a: Path, b: Path, rules: Rules) -> Comparison:
    """Images and notes lie among printouts, and need only be the same bytes."""
    found = Comparison(_MOST_LISTED)
    try:
        _compare_files(a, b, rules, found)
    except InputError as error:
        if not (os.access(a, os.R_OK) and os.access(b, os.R_OK)):
            raise
        found.add(str(error) if a.suffix in _OURS else f"{printable(a.name)}: the bytes differ ({error})")
    unread = found.differences and not found.cells_compared and a.suffix not in _OURS
    return Comparison(0) if unread and filecmp.cmp(a, b, shallow=False) else found


def _files_in(folder: Path, above: tuple[Path, ...] = ()) -> set[Path]:
    """At any depth, and through links that make no loop. Hidden ones belong to the system."""
    try:
        paths = [path for path in folder.iterdir() if not path.name.startswith(".")]
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    above += (folder.resolve(),)
    folders = [path for path in paths if path.is_dir() and path.resolve() not in above]
    files = {Path(path.name) for path in paths if path.is_file() or not path.exists()}
    return files | {path.name / name for path in folders for name in _files_in(path, above)}
