"""Someone's port of the program, held against a deck's golden printout or our own run."""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

import numpy as np

from edne.compare.differences import Comparison
from edne.compare.files import Rules, compare_printouts, source_at
from edne.compare.golden import MOST_LISTED
from edne.compare.process import run_bounded
from edne.compare.sections import Subject
from edne.compare.source import Source, chunks_of
from edne.emulator.cards import DELM
from edne.emulator.curves import curve_subjects, point_count
from edne.emulator.program import Run
from edne.emulator.reader import Case, read_deck
from edne.errors import InputError
from edne.ibm7094.reading import nearest_word
from edne.text import MEGABYTE, opened, printable

_DECK = "{deck}"
_SPARE_OUTPUT = 10 * MEGABYTE  # beyond twice the printout that is expected
_LAST_BYTES, _LAST_LINES = 1000, 8  # of standard error


@dataclass(frozen=True)
class Port:
    words: list[str]
    seconds: float

    def check(self, deck: Path, golden: Path, rules: Rules) -> Comparison:
        """Only a port that cannot be started raises InputError. Whatever else goes wrong fails this deck alone."""
        found, printout = Comparison(MOST_LISTED), golden / f"{deck.stem}.prt"
        with ExitStack() as files:
            try:
                if printout.exists():
                    size, expected = printout.stat().st_size, files.enter_context(source_at(printout, rules))
                else:
                    run = Run(read_deck(deck))
                    size, expected = sum(map(len, run.stream())), Source(run.stream("asa"), "our run", rules.ignore)
                cards = files.enter_context(opened(os.devnull if any(_DECK in word for word in self.words) else deck))
            except InputError as error:
                found.add(str(error))
                return found

            output, errors = files.enter_context(TemporaryFile()), files.enter_context(TemporaryFile())
            words = [word.replace(_DECK, os.path.abspath(deck)) for word in self.words]  # so that no name is a flag
            if failure := run_bounded(words, (cards, output, errors), self.seconds, 2 * size + _SPARE_OUTPUT):
                found.add(f"the port {failure}{_last_words(errors)}")
                return found
            try:
                output.seek(0)
                theirs = Source(chunks_of(output), "the port's output", rules.ignore)
                compare_printouts(expected, theirs, rules, found, _curves(deck))
            except InputError as error:
                found.add(f"{error}{_last_words(errors)}")
        return found


def habits(deck: Path) -> list[str]:
    """The ways of the 7094 that a deck leans on."""
    try:
        cards = read_deck(deck)
        run = Run(cards)
    except InputError:
        return []
    for _ in run.stream():  # underflow shows only in the printing
        pass
    points = [remark for case in cards.cases for remark in _odd_point_counts(case)]
    return [note.removeprefix(f"{deck}, ").partition("; `--arithmetic")[0] for note in (*points[:1], *run.notes)]


def _odd_point_counts(case: Case) -> Iterator[str]:
    """Where the 7094's count differs from that of exact arithmetic, or of a modern float."""
    for past in case.pasts if case.curves and case.step else ():
        ours = point_count(past, nearest_word(case.step))
        steps = ((past - 1) / Fraction(case.step), (past - 1) / float(case.step))
        single = np.float32(past - 1) / np.float32(case.step) + np.float32(1)
        if others := {int(single), *(int(each + 1) for each in steps)} - {ours}:
            yield (
                f"{case.options_card.place(DELM)}: DELM is rounded to 27 bits and the quotient is cut, so the count "
                f"of points at L = {past} is {ours}, where other arithmetic gives {others.pop()}"
            )


def _curves(deck: Path) -> Iterable[Subject]:
    with suppress(InputError):  # a golden file may show what a deck did that we refuse to run
        return curve_subjects(read_deck(deck).cases)
    return []


def _last_words(errors: IO[bytes]) -> str:
    errors.seek(max(0, errors.seek(0, os.SEEK_END) - _LAST_BYTES))
    lines = [line for line in errors.read(_LAST_BYTES).decode("utf-8", "replace").splitlines() if line.strip()]
    quoted = "".join(f"\n  | {printable(line)}" for line in lines[-_LAST_LINES:])
    return f". Its standard error ends:{quoted}" if lines else ""
