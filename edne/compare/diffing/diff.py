"""Two files of any kind that we write, or two folders of them."""

import filecmp
import os
import re
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path

from edne.common.text_files import PathLike, display_name, printable
from edne.compare.diffing.frames import compare_frames, orders_of
from edne.compare.diffing.printouts import compare_printouts
from edne.compare.diffing.text import advice, conclusion
from edne.compare.diffing.tolerance import ComparisonRules, make_rules
from edne.compare.findings import Cause, Comparison, Part
from edne.compare.parsing.text_stream import TextStream, stream_at
from edne.compare.result import ComparisonResult, with_text
from edne.emulator.arguments import require_path
from edne.emulator.program import Run
from edne.errors import InputError
from edne.sc4020.order_files import is_frame

_MOST_LISTED = 20
_OURS = (".prt", ".4020")
_FRAMES = (".4020", ".png", ".svg", ".pdf")


@dataclass(frozen=True, repr=False)
class Diff(ComparisonResult):
    """What `diff` found: true for a match. It prints as the command's text, and its attributes are the JSON keys.

    `assert_passed()` raises AssertionError with the whole report if anything differs.

    Attributes
    ----------
    match : bool
        Whether nothing differs.
    cells, differing : int
        The cells that were compared, and those that differ. An order of a frame counts as a cell.
    worst : float
        The largest relative difference, apart from cells within `atol`.
    differences : tuple of str
        The first 20, in words.
    total : int
        All the differences, in layout and contents too.
    notes : tuple of str
        What was done in reading.
    parts : tuple of str
        Where the differences lie, such as "mirrored" or "layout".
    """

    match: bool
    cells: int
    differing: int
    worst: float
    differences: tuple[str, ...]
    total: int
    notes: tuple[str, ...]
    parts: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.match


def diff(
    a: str | os.PathLike[str] | Run,
    b: str | os.PathLike[str] | Run,
    *,
    rtol: float | None = None,
    atol: float | None = None,
    ignore: str | Iterable[str | re.Pattern[str]] = (),
) -> Diff:
    """Compare two printouts, two .4020 frames or two folders, cell by cell, as `edne diff` does.

    Parameters
    ----------
    a, b : path or Run
        A printout may be pages, asa, CSV or a simulator's output. `a` is the one to go by.
    rtol, atol : float, optional
        Numbers match if they are within either. With neither, cells must be the same text.
    ignore : str or list of str
        Pass over the lines that match any of these regular expressions.

    Returns
    -------
    Diff
        True for a match. Print it for the command's text, or call `to_dict()` for its JSON. In a test, call
        `assert_passed()`, which raises AssertionError with the whole report if anything differs.

    Examples
    --------
    >>> import edne
    >>> deck = edne.punch(past=17, future=4)
    >>> edne.diff(edne.Run(deck), edne.Run(deck, "double"), rtol=1e-6).match
    True
    >>> edne.diff(edne.Run(deck), edne.Run(deck, literal=True)).assert_passed()
    """
    for keyword, side in ("a", a), ("b", b):
        if not isinstance(side, Run):
            require_path(side, keyword, "Write a printout to a file first, or give an edne.Run.")
    rules = make_rules(rtol, atol, ignore)
    found = _compare(a, b, rules)
    result = Diff(
        match=not found.differences,
        cells=found.cells_compared + found.orders_compared,
        differing=found.cells_differing + found.orders_differing,
        worst=found.worst,
        differences=tuple(found.listed),
        total=found.differences,
        notes=(*rules.notes(), *found.notes),
        parts=tuple(part.value for part in found.parts),
    )
    lines = [*found.lines(), conclusion(found, folders=bool(_as_folder(a)))]
    return with_text(result, lines, (f"{finding}: {remedy}" for finding, remedy in advice([found], rules)))


def _compare(a: PathLike | Run, b: PathLike | Run, rules: ComparisonRules) -> Comparison:
    if a == b == "-":
        raise InputError("only one of the printouts can come from standard input")
    found, folder_a, folder_b = Comparison(_MOST_LISTED), _as_folder(a), _as_folder(b)
    if folder_a and folder_b:
        _compare_folders(folder_a, folder_b, rules, found)
    elif folder := folder_a or folder_b:
        other = b if folder_a else a
        name = "a run" if isinstance(other, Run) else display_name(other)
        raise InputError(f"{folder} is a folder and {name} is not, so they cannot be compared")
    else:
        _compare_files(a, b, rules, found)
    if not (found.parts_compared or found.differences):
        found.notes.append("neither folder holds a printout" if folder_a else "both printouts are empty")
    return found


def _as_folder(side: PathLike | Run) -> Path | None:
    return Path(display_name(side)) if not isinstance(side, Run) and side != "-" and os.path.isdir(side) else None


def _stream_of(side: PathLike | Run, name_if_run: str, rules: ComparisonRules) -> AbstractContextManager[TextStream]:
    if isinstance(side, Run):
        return nullcontext(TextStream(side.stream(), name_if_run, rules.ignore))
    return stream_at(side, rules.ignore)


def _compare_files(a: PathLike | Run, b: PathLike | Run, rules: ComparisonRules, found: Comparison) -> None:
    run_a, run_b = ("run a", "run b") if isinstance(a, Run) and isinstance(b, Run) else ("the run", "the run")
    with _stream_of(a, run_a, rules) as first, _stream_of(b, run_b, rules) as second:
        first_is_frame, second_is_frame = is_frame(first.head, first.name), is_frame(second.head, second.name)
        if first_is_frame != second_is_frame:
            frame, other = (first, second) if first_is_frame else (second, first)
            raise InputError(f"{frame.name} is a .4020 frame and {other.name} is not, so they cannot be compared")
        if first_is_frame:
            compare_frames(orders_of(first), orders_of(second), (first.name, second.name), found)
        else:
            compare_printouts(first, second, rules, found)


def _compare_folders(a: Path, b: Path, rules: ComparisonRules, found: Comparison) -> None:
    in_a, in_b = files_in(a), files_in(b)
    for name in sorted(in_a | in_b):
        if name not in in_b:
            found.add(_part_of(name), Cause.MISSING, f"{printable(str(name))}: missing from {b}")
        elif name not in in_a:
            found.add(_part_of(name), Cause.EXTRA, f"{printable(str(name))}: extra in {b}")
        else:
            found.absorb(_compare_namesakes(a / name, b / name, rules))


def _compare_namesakes(a: Path, b: Path, rules: ComparisonRules) -> Comparison:
    # Images and notes lie among printouts, and need only be the same bytes.
    found = Comparison(_MOST_LISTED)
    try:
        _compare_files(a, b, rules, found)
    except InputError as error:
        if not (os.access(a, os.R_OK) and os.access(b, os.R_OK)):
            raise
        sentence = error.message.shell if a.suffix in _OURS else f"{printable(a.name)}: the bytes differ"
        found.add(_part_of(a), Cause.UNREADABLE, sentence)
    is_of_another_kind = not found.parts_compared and a.suffix not in _OURS
    if is_of_another_kind and filecmp.cmp(a, b, shallow=False):
        return Comparison(0)
    return found


def _part_of(file: Path) -> Part:
    """Where a difference in a whole file is said to lie."""
    return Part.FRAMES if file.suffix in _FRAMES else Part.LAYOUT


def files_in(folder: Path, above: tuple[Path, ...] = ()) -> set[Path]:
    """A folder's files at any depth, and through links that make no loop. Hidden ones belong to the system."""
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
            files.update(path.name / name for name in files_in(path, above))
    return files
