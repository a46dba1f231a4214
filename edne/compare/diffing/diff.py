"""The public `diff` function, which compares two printouts, two frames or two folders of them."""

import filecmp
import os
import re
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path

from edne.common.text_files import PathLike, display_name, printable
from edne.compare.diffing.frames import compare_frames, read_orders
from edne.compare.diffing.printouts import compare_printouts
from edne.compare.diffing.text import advice, format_conclusion
from edne.compare.diffing.tolerance import ComparisonRules, make_rules
from edne.compare.findings import Cause, Comparison, Part
from edne.compare.parsing.text_stream import TextStream, open_text_stream
from edne.compare.result import ComparisonResult, with_text
from edne.emulator.arguments import require_path
from edne.emulator.program import Run
from edne.errors import InputError
from edne.sc4020.order_files import is_order_file

_MAX_LISTED = 20
_PARSED_SUFFIXES = (".prt", ".4020")  # files with these suffixes must be readable as printouts or frames
_FRAME_SUFFIXES = (".4020", ".png", ".svg", ".pdf")


@dataclass(frozen=True, repr=False)
class Diff(ComparisonResult):
    """The result of `diff`, which is true for a match.

    It prints as the command's text, and its attributes are the JSON keys. `assert_passed()` raises AssertionError with
    the whole report if anything differs.

    Attributes
    ----------
    match : bool
        True if nothing differs.
    cells, differing : int
        The number of cells (printed numbers) that were compared, and the number that differ. Each plotter order in a
        frame counts as a cell.
    worst : float
        The largest relative difference, excluding cells that are within `atol`.
    differences : tuple of str
        Descriptions of the first 20 differences.
    total : int
        The number of differences of all kinds, including those in layout and contents.
    notes : tuple of str
        Notes on how the inputs were read, such as which lines were skipped.
    parts : tuple of str
        The parts of the output that differ: "computed" or "mirrored" (a table's probabilities that the program
        calculates, or copies by symmetry), "mean", "sdev", "curves", "layout" or "frames".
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
        The reference, `a`, and the output to compare with it. A printout may be pages, asa, CSV or a simulator's
        output.
    rtol, atol : float, optional
        The relative and absolute tolerances. Numbers match if they are within either. If neither is given, cells must
        have identical text.
    ignore : str or list of str
        Skip the lines that match any of these regular expressions.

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
    for keyword, side in (("a", a), ("b", b)):
        if not isinstance(side, Run):
            require_path(side, keyword, "Write a printout to a file first, or give an edne.Run.")
    rules = make_rules(rtol, atol, ignore)
    comparison = _compare_files_or_folders(a, b, rules)
    result = Diff(
        match=not comparison.differences,
        cells=comparison.cells_compared + comparison.orders_compared,
        differing=comparison.cells_differing + comparison.orders_differing,
        worst=comparison.worst,
        differences=tuple(comparison.listed),
        total=comparison.differences,
        notes=(*rules.notes(), *comparison.notes),
        parts=tuple(part.value for part in comparison.parts),
    )
    conclusion = format_conclusion(comparison, are_folders=bool(_as_folder(a)))
    hints = [". ".join(hint) for hint in advice([comparison], rules)]
    return with_text(result, [*comparison.lines(), conclusion], hints)


def _compare_files_or_folders(a: PathLike | Run, b: PathLike | Run, rules: ComparisonRules) -> Comparison:
    """Compare two folders, or two files or runs. Raise InputError if only one side is a folder."""
    if a == b == "-":
        raise InputError("only one of the printouts can come from standard input")
    comparison = Comparison(_MAX_LISTED)
    folder_a = _as_folder(a)
    folder_b = _as_folder(b)
    if folder_a and folder_b:
        _compare_folders(folder_a, folder_b, rules, comparison)
    elif folder_a or folder_b:
        other = b if folder_a else a
        name = "a run" if isinstance(other, Run) else display_name(other)
        raise InputError(f"{folder_a or folder_b} is a folder and {name} is not, so they cannot be compared")
    else:
        _compare_files(a, b, rules, comparison)
    if not (comparison.parts_compared or comparison.differences):
        comparison.notes.append("neither folder contains a printout" if folder_a else "both printouts are empty")
    return comparison


def _as_folder(side: PathLike | Run) -> Path | None:
    """Return the argument as a Path if it names a folder, and None otherwise."""
    if isinstance(side, Run) or side == "-" or not os.path.isdir(side):
        return None
    return Path(display_name(side))


def _open_side(side: PathLike | Run, run_name: str, rules: ComparisonRules) -> AbstractContextManager[TextStream]:
    """Open a file, or a run's printout, as a TextStream. A run is called `run_name` in messages."""
    if isinstance(side, Run):
        return nullcontext(TextStream(side.stream(), run_name, rules.ignore))
    return open_text_stream(side, rules.ignore)


def _compare_files(a: PathLike | Run, b: PathLike | Run, rules: ComparisonRules, comparison: Comparison) -> None:
    """Add the differences between two printouts or two frames to `comparison`. Raise InputError for one of each."""
    run_name_a = run_name_b = "the run"
    if isinstance(a, Run) and isinstance(b, Run):
        run_name_a = "run a"
        run_name_b = "run b"
    with _open_side(a, run_name_a, rules) as first, _open_side(b, run_name_b, rules) as second:
        first_is_frame = is_order_file(first.head, first.name)
        second_is_frame = is_order_file(second.head, second.name)
        if first_is_frame != second_is_frame:
            frame, other = (first, second) if first_is_frame else (second, first)
            raise InputError(f"{frame.name} is a .4020 frame and {other.name} is not, so they cannot be compared")
        if first_is_frame:
            compare_frames(read_orders(first), read_orders(second), (first.name, second.name), comparison)
        else:
            compare_printouts(first, second, rules, comparison)


def _compare_folders(a: Path, b: Path, rules: ComparisonRules, comparison: Comparison) -> None:
    """Compare the files that have the same relative path, and add missing and extra files to `comparison` too."""
    files_a = list_files(a)
    files_b = list_files(b)
    for name in sorted(files_a | files_b):
        if name not in files_b:
            comparison.add(_part_by_suffix(name), Cause.MISSING, f"{printable(str(name))}: missing from {b}")
        elif name not in files_a:
            comparison.add(_part_by_suffix(name), Cause.EXTRA, f"{printable(str(name))}: present only in {b}")
        else:
            comparison.merge(_compare_folder_entries(a / name, b / name, rules))


def _compare_folder_entries(a: Path, b: Path, rules: ComparisonRules) -> Comparison:
    """Compare two files from the folders as printouts or frames if possible, and otherwise byte for byte.

    Folders of printouts may also hold images and notes, which only need to be identical.
    """
    comparison = Comparison(_MAX_LISTED)
    must_parse = a.suffix in _PARSED_SUFFIXES
    try:
        _compare_files(a, b, rules, comparison)
    except InputError as error:
        if not (os.access(a, os.R_OK) and os.access(b, os.R_OK)):
            raise
        if must_parse:
            message = error.message.shell
        else:
            message = f"{printable(a.name)}: the two files are not identical"
        comparison.add(_part_by_suffix(a), Cause.UNREADABLE, message)
    is_other_file_type = not comparison.parts_compared and not must_parse
    if is_other_file_type and filecmp.cmp(a, b, shallow=False):
        return Comparison(max_listed=0)
    return comparison


def _part_by_suffix(file: Path) -> Part:
    """Return the part under which a whole file's difference is reported: FRAMES for frames and images, else LAYOUT."""
    if file.suffix in _FRAME_SUFFIXES:
        return Part.FRAMES
    return Part.LAYOUT


def list_files(folder: Path, above: tuple[Path, ...] = ()) -> set[Path]:
    """Return the relative paths of the files in a folder and its subfolders, skipping hidden files and folders.

    Symbolic links are followed. To avoid loops, `above` holds the resolved folders that must not be entered again.
    """
    try:
        paths = [path for path in folder.iterdir() if not path.name.startswith(".")]
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be read: {error.strerror}") from None
    ancestors = (*above, folder.resolve())
    files = set()
    for path in paths:
        if path.is_file() or not path.exists():  # a broken link counts as a file that cannot be read
            files.add(Path(path.name))
        elif path.is_dir() and path.resolve() not in ancestors:
            files.update(path.name / name for name in list_files(path, ancestors))
    return files
