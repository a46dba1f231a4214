"""One deck against its golden files: NAME.prt, and any frames in NAME-plots."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from edne.compare.contents import compare_printouts
from edne.compare.findings import Cause, Comparison, Part
from edne.compare.frames import compare_frames, orders_of
from edne.compare.rules import Rules
from edne.compare.shipped import as_shown
from edne.compare.stream import TextStream, stream_at
from edne.compare.verdict import MOST_LISTED, Verdict
from edne.emulator.program import Run
from edne.emulator.reader import read_deck
from edne.errors import InputError
from edne.sc4020.graph import graph
from edne.sc4020.reel import frame_stem
from edne.sc4020.stored import as_text

Content = Iterable[bytes | bytearray]


class _Frame(NamedTuple):
    """One that the deck draws."""

    name: str
    orders: list[int]


def check_deck(deck: Path, folder: Path, rules: Rules) -> Verdict:
    """A deck that cannot be run is a difference like any other."""
    try:
        return Golden(deck, folder, rules).check()
    except InputError as error:
        found = Comparison(MOST_LISTED)
        found.add(None, Cause.NO_RESULT, str(error))
        return Verdict(deck, found)


class Golden:
    """Raises InputError for a deck that cannot be run."""

    def __init__(self, deck: Path, folder: Path, rules: Rules) -> None:
        self._cards = read_deck(deck)
        self._deck, self._run, self._rules = deck, Run(self._cards), rules
        self._printout = folder / f"{deck.stem}.prt"
        self._stored_frames = sorted((folder / f"{deck.stem}-plots").glob("*.4020"))

    def check(self) -> Verdict:
        found = self._check_printout()
        for path, ours in self._frames():
            found.absorb(_check_frame(path, ours))
        size = self._printout.stat().st_size if self._printout.exists() else 0
        return Verdict(self._deck, found, size, self._cards.cases)

    def renewals(self) -> Iterator[tuple[Path, Content | None]]:
        """Each golden file that is missing or differs, with what it should hold, or None if it should go."""
        if self._check_printout().differences:
            yield self._printout, self._run.stream("asa")
        for path, ours in self._frames():
            if ours and _check_frame(path, ours).differences:
                yield path.with_name(ours.name), [as_text(ours.orders)]
            if not ours or ours.name != path.name:
                yield path, None

    def _check_printout(self) -> Comparison:
        found = Comparison(MOST_LISTED)
        if not self._printout.exists():
            way_out = "`edne check DECKS GOLDEN --update` writes it"
            found.add(None, Cause.NO_RESULT, f"no golden file {self._printout}; {way_out}")
            return found
        try:
            with stream_at(self._printout, self._rules.ignore, as_shown(self._printout)) as stored:
                ours = TextStream(self._run.stream("asa"), "our run", self._rules.ignore)
                compare_printouts(stored, ours, self._rules, found, self._cards)
        except InputError as error:
            found.add(Part.LAYOUT, Cause.UNREADABLE, str(error))
        return found

    def _frames(self) -> Iterator[tuple[Path, _Frame | None]]:
        """Each stored frame, with our frame of that number, if there is one."""
        waiting: dict[str, list[Path]] = {}
        for path in self._stored_frames:
            digits, _, _ = path.name.partition("_")
            waiting.setdefault(digits.lstrip("0"), []).append(path)
        for number, curve in enumerate(self._run.curves() if waiting else (), 1):
            for path in waiting.pop(str(number), ()):
                stem = frame_stem(number, (curve.past, curve.future, curve.count), digits=path.name.index("_"))
                yield path, _Frame(f"{stem}.4020", graph(number, curve.rank.tolist(), curve.probability.tolist()))
        for path in sorted(chain(*waiting.values())):
            yield path, None


def _check_frame(path: Path, ours: _Frame | None) -> Comparison:
    found = Comparison(MOST_LISTED)
    if not ours or ours.name != path.name:
        found.add(Part.FRAMES, Cause.MISSING, f"{as_shown(path)}: the deck draws no such frame")
        return found
    try:
        with stream_at(path) as stored:
            compare_frames(orders_of(stored), list(enumerate(ours.orders, 1)), (as_shown(path), "our run"), found)
    except InputError as error:
        found.add(Part.FRAMES, Cause.UNREADABLE, str(error))
    return found
