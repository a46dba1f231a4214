"""What the columns are called, where the header's cells are not simply their names."""

import re

import numpy as np

from edne.tabular.layout.body_shape import BodyShape
from edne.tabular.layout.row_labels import names_a_time, opens_with_an_index
from edne.tabular.parsing.cells import CellKind, Row, cell_kind, is_word_for_missing_or_trace
from edne.tabular.parsing.grid import BLANKS, split_line

COMMENT_MARKS = "#/ \t"


def names_in(header: Row, data: list[Row], body: BodyShape) -> list[str]:
    """One for each column, empty where it has none. `data` are the first rows."""
    names = header.cells
    if len(names) == body.width - 1 and _are_numbered(data):
        return ["", *names]  # R leaves its row numbers unnamed
    if body.separator != BLANKS or len(names) == body.width:
        return names
    return _names_between_blanks(header, data, body.width)


def _names_between_blanks(header: Row, data: list[Row], width: int) -> list[str]:
    """The header has more words than the data have columns, or fewer."""
    words = header.cells
    widely_spaced = re.split(r"\s{2,}|\t", header.text.strip())
    if len(widely_spaced) == width:  # "Water year   Peak flow"
        return widely_spaced
    if len(words) > width and any(len(row.cells) == len(words) for row in data):  # the last columns are mostly empty
        return words
    if width == 2 and opens_with_an_index(header):  # "Year Peak flow"
        return [words[0], " ".join(words[1:])]
    return [""] * width


def uncommented(row: Row, separator: str) -> Row:
    text = row.text.lstrip(COMMENT_MARKS)
    return row._replace(cells=split_line(text, separator), text=text)


def header_in_a_comment(comment: Row, first_of_data: Row, body: BodyShape) -> Row | None:
    """A comment with a name for every column, which adjoins the data or names a time: "# year flow", or "#,flow"."""
    for header in uncommented(comment, body.separator), comment:
        is_near = comment.at + 1 == first_of_data.at or names_a_time(header)
        if is_near and len(header.cells) == body.width > 1 and all(map(_could_be_a_name, header.cells)):
            return None if body.separator == BLANKS and _stands_over_others(comment, header, first_of_data) else header
    return None


def _stands_over_others(comment: Row, header: Row, row: Row) -> bool:
    """Whether a comment is laid out over the data, with half of its words nearest to columns that are not theirs.

    Names that were never aligned fall short of the last column, or run past it, or are shifted only by their "# ".
    """
    words, cells = ([found.span() for found in re.finditer(r"\S+", each.text)] for each in (comment, row))
    words = words[-len(header.cells) :]
    if "  " not in comment.text.strip() or "\t" in comment.text + row.text or words[-1][0] >= cells[-1][1]:
        return False
    (starts, ends), (lefts, rights) = np.transpose(words)[:, :, None], np.transpose(cells)
    strays = []
    for shift in 0, len("# "):
        drift = np.maximum(lefts - ends + shift, starts - shift - rights).argmin(axis=1) - np.arange(len(words))
        strays.append(np.count_nonzero(drift if words[-1][1] > cells[-1][0] else drift > 0))
    return bool(min(strays) >= max(2, len(words) // 2))


def _are_numbered(data: list[Row]) -> bool:
    return all(row.cell(0) == str(number) for number, row in enumerate(data, 1))


def _could_be_a_name(cell: str) -> bool:
    return cell_kind(cell) is CellKind.WORDS or is_word_for_missing_or_trace(cell)
