"""A file in an Eastern code page that was read as Windows-1252. Its numbers are right, but its words are not."""

import re

from edne.errors import Message, Option

REMEDY = Message("read as Windows-1252; ", Option("--encoding"), " names another, such as shift_jis")

_UPPER_HALF = bytes(range(0x80, 0x100)).decode("cp1252", "ignore")
_GARBLED = re.compile(
    rf"(?<![A-Za-z{_UPPER_HALF}])[{_UPPER_HALF}]{{2,}}(?![A-Za-z{_UPPER_HALF}])"  # a word with no plain letter: ãîä
    rf"|[{_UPPER_HALF}]{{4}}"
    r"|[ƒˆ˜¬¦¨¯¸¤¶÷\ufffd]"  # noqa: RUF001  # signs that no name holds
    r"|(?<![^\s,;])[”’‰•…‹][A-Za-z]"  # noqa: RUF001  # and those that open no word: ”N
)


def looks_garbled(text: str) -> bool:
    return bool(_GARBLED.search(text))
