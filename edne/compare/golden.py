"""One deck against its golden files: NAME.prt, and any frames in NAME-plots."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from edne.compare.differences import Comparison
from edne.compare.files import Rules, compare_printouts, orders_of, source_at
from edne.compare.frames import compare_frames
from edne.compare.source import Source
from edne.emulator.curves import curve_subjects
from edne.emulator.program import Run
from edne.emulator.reader import read_deck
from edne.errors import InputError
from edne.sc4020.graph import graph
from edne.sc4020.reel import frame_stem
from edne.sc4020.stored import as_text

MOST_LISTED = 10

Content = Iterable[bytes | bytearray]


def check_deck(deck: Path, folder: Path, rules: Rules) -> Comparison:
    """A deck that cannot be run is a difference like any other."""
    try:
        return Golden(deck, folder, rules).check()
    except InputError as error:
        found = Comparison(MOST_LISTED)
        found.add(str(error))
        return found


class Golden:
    """Raises InputError for a deck that cannot be run."""

    def __init__(self, deck: Path, folder: Path, rules: Rules) -> None:
        cards = read_deck(deck)
        self._run, self._cases, self._rules = Run(cards), cards.cases, rules
        self.printout, self.frames = folder / f"{deck.stem}.prt", sorted((folder / f"{deck.stem}-plots").glob("*.4020"))

    def check(self) -> Comparison:
        found = self._check_printout()
        for path, name, orders in self._partners():
            self._check_frame(path, name, orders, found)
        return found

    def renewals(self) -> Iterator[tuple[Path, Content | None]]:
        """Each golden file that is missing or differs, with what it should hold, or None if it should go."""
        if self._check_printout().differences:
            yield self.printout, self._run.stream("asa")
        for path, name, orders in self._partners():
            found = Comparison(0)
            self._check_frame(path, name, orders, found)
            if found.differences and name:
                yield path.with_name(name), [as_text(orders)]
            if name != path.name:
                yield path, None

    def _check_printout(self) -> Comparison:
        found = Comparison(MOST_LISTED)
        try:
            if not self.printout.exists():
                raise InputError(f"no golden file {self.printout}; `edne check DECKS GOLDEN --update` writes it")
            with source_at(self.printout, self._rules) as stored:
                ours = Source(self._run.stream("asa"), "our run", self._rules.ignore)
                compare_printouts(stored, ours, self._rules, found, curve_subjects(self._cases))
        except InputError as error:
            found.add(str(error))
        return found

    def _partners(self) -> Iterator[tuple[Path, str, list[int]]]:
        """Each stored frame, with the name and the orders of our frame of that number, if there is one."""
        waiting: dict[str, list[Path]] = {}
        for path in self.frames:
            waiting.setdefault(path.name.lstrip("0").partition("_")[0], []).append(path)
        for number, curve in enumerate(self._run.curves() if waiting else (), 1):
            for path in waiting.pop(str(number), ()):
                stem = frame_stem(number, (curve.past, curve.future, curve.count), digits=path.name.index("_"))
                yield path, f"{stem}.4020", graph(number, curve.rank.tolist(), curve.probability.tolist())
        yield from ((path, "", []) for path in sorted(chain(*waiting.values())))

    def _check_frame(self, path: Path, name: str, orders: list[int], found: Comparison) -> None:
        try:
            if name != path.name:
                raise InputError(f"{path}: the deck draws no such frame")
            with source_at(path, Rules()) as stored:
                compare_frames((orders_of(stored), list(enumerate(orders, 1))), (str(path), "our run"), found)
        except InputError as error:
            found.add(str(error))
