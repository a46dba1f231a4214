"""The script that runs python-calamine, in a process of its own. It imports nothing of edne, and so starts quickly.

Standard input is a pickle of the host's paths, a workbook, and a sheet's position or None. Standard output is READY,
once the library is loaded, and then a pickle of that sheet or of all the titles.
"""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any

READY = b"\0calamine is ready\0"  # Python may print things of its own as it starts
MOST_MEMORY = 4 * 10**9
MOST_CELLS = 50_000_000  # with a border each, they fill the limit on a sheet's text


def _answer(data: bytes, position: int | None) -> object:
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
    height, width = (0, 0) if sheet.end is None else (sheet.end[0] + 1, sheet.end[1] + 1)
    rows = sheet.to_python(skip_empty_area=False) if height * width <= MOST_CELLS else []
    for row in rows:
        _drop_trailing_blanks(row)
    return (height, width), rows, sheet.merged_cell_ranges or []


def _drop_trailing_blanks(row: list[Any]) -> None:
    if row.count("") == len(row):
        row.clear()
    while row and row[-1] == "":
        row.pop()


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # a lower limit may be in force
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    sys.path[:], workbook, sheet_position = pickle.load(sys.stdin.buffer)
    pickle.dump(_answer(workbook, sheet_position), sys.stdout.buffer)
