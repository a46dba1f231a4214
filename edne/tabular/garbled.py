"""A file in an Eastern code page that was read as Windows-1252. Its numbers are right, but its words are not."""

import re
from collections.abc import Sequence

import numpy as np

from edne.tabular.table import Table

REMEDY = "read as Windows-1252; --encoding names another, such as shift_jis"

_UPPER_HALF = bytes(range(0x80, 0x100)).decode("cp1252", "ignore")
_GARBLED = re.compile(
    rf"(?<![A-Za-z{_UPPER_HALF}])[{_UPPER_HALF}]{{2,}}(?![A-Za-z{_UPPER_HALF}])"  # a word with no plain letter: ãîä
    rf"|[{_UPPER_HALF}]{{4}}"
    r"|[ƒˆ˜¬¦¨¯¸¤¶÷\ufffd]"  # noqa: RUF001  # signs that no name holds
    r"|(?<![^\s,;])[”’‰•…‹][A-Za-z]"  # noqa: RUF001  # and those that open no word: ”N
)


def looks_garbled(text: str) -> bool:
    return bool(_GARBLED.search(text))


class GarbledTable(Table):
    """A refusal leaves no notes, so each that lists the names or quotes a cell must give the remedy itself."""

    def listed(self, indices: Sequence[int]) -> str:
        return f"{super().listed(indices)} ({REMEDY})"

    def place(self, at: int | np.integer) -> str:
        return f"{super().place(at)} ({REMEDY})"
