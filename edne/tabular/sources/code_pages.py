"""Detection of garbled text (mojibake), as when a Japanese or Cyrillic code page is decoded as Windows-1252.

The numbers in such a file are read correctly, but its column names and other words are not.
"""

import re

from edne.errors import Message, Option

ENCODING_ADVICE = Message(
    "the file was read as Windows-1252; if it has another encoding, such as shift_jis, give ", Option("--encoding")
)

_NON_ASCII = bytes(range(0x80, 0x100)).decode("cp1252", "ignore")
_GARBLED = re.compile(
    rf"(?<![A-Za-z{_NON_ASCII}])[{_NON_ASCII}]{{2,}}(?![A-Za-z{_NON_ASCII}])"  # a word with no ASCII letter: ãîä
    rf"|[{_NON_ASCII}]{{4}}"  # four non-ASCII characters in a row
    r"|[ƒˆ˜¬¦¨¯¸¤¶÷\ufffd]"  # noqa: RUF001  # symbols that do not occur in column names
    r"|(?<![^\s,;])[”’‰•…‹][A-Za-z]"  # noqa: RUF001  # symbols that never start a word: ”N
)


def looks_garbled(text: str) -> bool:
    """Return True if text that was decoded as Windows-1252 seems to have been written in another encoding."""
    return bool(_GARBLED.search(text))
