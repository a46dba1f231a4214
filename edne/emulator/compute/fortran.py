"""The two things in FORTRAN IV that Python lacks: its DO loop, and its arrays."""

from collections.abc import Iterable

from edne.ibm7094.word import Word

Subscripts = int | tuple[int, int]


def do(first: int, last: int, only: int | None = None) -> Iterable[int]:
    """A DO loop, with both ends included. Its test comes last, so it runs once even if `last` is below `first`.

    `only` narrows a loop of independent passes to one of them, for a trace.
    """
    if only is not None:
        return [only]
    return range(first, max(first, last) + 1)


class Array:
    """A FORTRAN array of words. Subscripts count from 1."""

    def __init__(self) -> None:
        self._words: dict[Subscripts, Word] = {}
        self.last_stored: Subscripts = 0

    def __getitem__(self, subscripts: Subscripts) -> Word:
        # What was never stored is whatever lay in memory. Only L = 1 reads such a word, and it is not printed.
        return self._words.get(subscripts) or Word(0)

    def __setitem__(self, subscripts: Subscripts, word: Word) -> None:
        self._words[subscripts] = Word(word.value, word.origins)  # a copy, as in memory
        self.last_stored = subscripts
