"""The two features of FORTRAN IV that `listing.py` needs and Python lacks: the DO loop and arrays indexed from 1."""

from collections.abc import Iterable

from edne.ibm7094.word import Word

Subscripts = int | tuple[int, int]


def do(first: int, last: int, only: int | None = None) -> Iterable[int]:
    """Return the index values of a FORTRAN DO loop, from `first` to `last` inclusive.

    FORTRAN IV tests the index at the end of the loop, so the loop runs once even if `last` is below `first`. If `only`
    is given, it is the only value. A trace uses it to run one pass of a loop whose passes are independent.
    """
    if only is not None:
        return [only]
    return range(first, max(first, last) + 1)


class Array:
    """A FORTRAN array of words. Subscripts count from 1."""

    def __init__(self) -> None:
        self._words: dict[Subscripts, Word] = {}
        self.last_stored: Subscripts = 0  # the element assigned most recently, for a trace; 0 if there is none

    def __getitem__(self, subscripts: Subscripts) -> Word:
        # On the 7094, an unassigned element held whatever was in memory. Only L = 1 reads one, and it is not printed.
        return self._words.get(subscripts) or Word(0)

    def __setitem__(self, subscripts: Subscripts, word: Word) -> None:
        self._words[subscripts] = Word(word.value, word.origins)  # a copy, as in memory
        self.last_stored = subscripts
