"""One deck against its golden files: NAME.prt, and any frames in NAME-plots."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from edne.compare.checking.shipped import as_shown
from edne.compare.checking.verdict import MOST_LISTED, Verdict
from edne.compare.diffing.frames import compare_frames, orders_of
from edne.compare.diffing.printouts import compare_printouts
from edne.compare.diffing.tolerance import ComparisonRules
from edne.compare.findings import Cause, Comparison, Part
from edne.compare.parsing.text_stream import TextStream, stream_at
from edne.emulator.compute.curves import curve_count
from edne.emulator.compute.limits import check_fits_7094
from edne.emulator.program import Run
from edne.emulator.reader.cards import DeckLog
from edne.emulator.reader.deck import Deck, read_deck
from edne.errors import InputError
from edne.sc4020.frame_files import FRAME_NAME, frame_digits, frame_stem
from edne.sc4020.order_files import format_orders

Content = Iterable[bytes | bytearray]


class _Frame(NamedTuple):
    """A frame that the deck draws."""

    name: str
    orders: list[int]


def check_deck(deck: Path, folder: Path, rules: ComparisonRules) -> Verdict:
    """Hold our run of a deck against its golden files. A deck that cannot be run is a difference like any other."""
    try:
        return Golden(deck, folder, rules).check()
    except InputError as error:
        found = Comparison(MOST_LISTED)
        found.add(None, Cause.NO_RESULT, error.message.shell)
        return Verdict(deck, found)


def run_on_7094(deck: Deck) -> Run:
    """A deck's run. A check has no other arithmetic, so the refusal of a large table offers none."""
    for case in deck.cases:
        check_fits_7094(case, DeckLog(), offer_double=False)
    return Run(deck)


class Golden:
    """A deck with its golden files. Raises InputError for a deck that cannot be run."""

    def __init__(self, deck: Path, folder: Path, rules: ComparisonRules) -> None:
        self._cards = read_deck(deck)
        self._deck, self._run, self._rules = deck, run_on_7094(self._cards), rules
        self._printout = folder / f"{deck.stem}.prt"
        self._plots = folder / f"{deck.stem}-plots"
        self._stored_frames = sorted(self._plots.glob("*.4020"))
        self.frame_count = sum(map(curve_count, self._cards.cases))

    def check(self) -> Verdict:
        found = self._check_printout()
        for path, ours in self._frames():
            found.absorb(_check_frame(path, ours))
        size = self._printout.stat().st_size if self._printout.exists() else 0
        lacks_frames = len(self._stored_frames) < self.frame_count
        has_images = any(FRAME_NAME.fullmatch(path.name) for path in self._plots.glob("*") if path.suffix != ".4020")
        return Verdict(self._deck, found, size, self._cards.cases, lacks_frames=lacks_frames, has_images=has_images)

    def renewals(self, all_frames: bool) -> Iterator[tuple[Path, Content | None]]:
        """Each golden file that is missing or differs, with what it should hold, or None if it should go."""
        if self._check_printout().differences:
            yield self._printout, self._run.stream("asa")
        for path, ours in self._frames(all_frames):
            if ours and _check_frame(path, ours).differences:
                yield path.with_name(ours.name), [format_orders(ours.orders)]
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
            found.add(Part.LAYOUT, Cause.UNREADABLE, error.message.shell)
        return found

    def _frames(self, all_frames: bool = False) -> Iterator[tuple[Path, _Frame | None]]:
        """Each stored frame, with our frame of that number, if there is one. `all_frames` adds those to be stored."""
        waiting: dict[str, list[Path]] = {}
        for path in self._stored_frames:
            digits, _, _ = path.name.partition("_")
            waiting.setdefault(digits.lstrip("0"), []).append(path)
        for curve in self._run.curves() if waiting or all_frames else ():
            stem = partial(frame_stem, curve.number, (curve.past, curve.future, curve.count))
            new = [self._plots / f"{stem(frame_digits(self.frame_count))}.4020"] if all_frames else []
            for path in waiting.pop(str(curve.number), new):
                yield path, _Frame(f"{stem(path.name.index('_'))}.4020", curve.orders())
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
        found.add(Part.FRAMES, Cause.UNREADABLE, error.message.shell)
    return found
