"""The script that runs python-calamine in a child process. It imports nothing from edne, so that it starts quickly.

Standard input is a pickle of the parent's import paths, a workbook's bytes, and a sheet's position or None. Standard
output is READY, once the library has loaded, followed by a pickle of what `_read_workbook` returns.
"""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any

READY = b"\0calamine is ready\0"  # This separates the result from anything that Python prints as it starts.
MAX_MEMORY_BYTES = 4 * 10**9
MAX_CELLS = 50_000_000  # With a separator each, this many cells would fill the limit on a sheet's text.


def _read_workbook(data: bytes, position: int | None) -> object:
    """Load the library, write READY, and return the workbook's list of sheets or the sheet at `position`.

    With no position, the result is a list of (title, is hidden). Otherwise it is ((height, width), rows, merged
    ranges), with no rows if the sheet is too large or is not a worksheet. It is None if the workbook has a password.
    """
    import python_calamine as calamine

    sys.stdout.flush()
    sys.stdout.buffer.write(READY)
    sys.stdout.buffer.flush()
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    except calamine.PasswordError:
        return None
    if position is None:
        return [(tab.name, tab.visible != calamine.SheetVisibleEnum.Visible) for tab in book.sheets_metadata]
    if book.sheets_metadata[position].typ != calamine.SheetTypeEnum.WorkSheet:
        return (0, 0), [], []
    sheet = book.get_sheet_by_index(position)
    height = width = 0
    if sheet.end is not None:
        height = sheet.end[0] + 1
        width = sheet.end[1] + 1
    rows = []
    if height * width <= MAX_CELLS:
        rows = sheet.to_python(skip_empty_area=False)
    for row in rows:
        _drop_trailing_empty_cells(row)
    return (height, width), rows, sheet.merged_cell_ranges or []


def _drop_trailing_empty_cells(row: list[Any]) -> None:
    if row.count("") == len(row):  # This is a fast path for an empty row.
        row.clear()
    while row and row[-1] == "":
        row.pop()


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # A lower limit may already be in force.
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    import_paths, workbook, sheet_position = pickle.load(sys.stdin.buffer)
    sys.path[:] = import_paths
    pickle.dump(_read_workbook(workbook, sheet_position), sys.stdout.buffer)
