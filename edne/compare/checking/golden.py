"""Comparison of edne's output for one deck with the deck's golden files.

The golden files of NAME.deck are the printout NAME.prt and any .4020 frames in the folder NAME-plots.
"""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from edne.compare.checking.shipped import display_path
from edne.compare.checking.verdict import MAX_DIFFERENCES_LISTED, Verdict
from edne.compare.diffing.frames import compare_frames, read_orders
from edne.compare.diffing.printouts import compare_printouts
from edne.compare.diffing.tolerance import ComparisonRules
from edne.compare.findings import Cause, Comparison, Part
from edne.compare.parsing.text_stream import TextStream, open_text_stream
from edne.emulator.compute.curves import curve_count
from edne.emulator.compute.limits import check_fits_7094
from edne.emulator.program import Run
from edne.emulator.reader.cards import DeckNotes
from edne.emulator.reader.deck import Deck, read_deck
from edne.errors import InputError
from edne.sc4020.frame_files import FRAME_NAME, frame_digits, frame_stem
from edne.sc4020.order_files import format_orders

ByteChunks = Iterable[bytes | bytearray]


class _DrawnFrame(NamedTuple):
    """A frame that edne draws for the deck: its file name and its plotter orders."""

    name: str
    orders: list[int]


def check_deck(deck: Path, folder: Path, rules: ComparisonRules) -> Verdict:
    """Run a deck and compare the output with its golden files in `folder`.

    A deck that cannot be run gives a failed verdict rather than an exception.
    """
    try:
        return GoldenFiles(deck, folder, rules).check()
    except InputError as error:
        comparison = Comparison(MAX_DIFFERENCES_LISTED)
        comparison.add(None, Cause.NO_RESULT, error.message.shell)
        return Verdict(deck, comparison)


def run_on_7094(deck: Deck) -> Run:
    """Return the run of a deck in 7094 arithmetic, or raise InputError if a case is too large for the 7094.

    The error does not suggest double precision, because a check has no such option.
    """
    for case in deck.cases:
        check_fits_7094(case, DeckNotes(), offer_double=False)
    return Run(deck)


class GoldenFiles:
    """The golden files of one deck, which can be compared with edne's run of that deck.

    The constructor raises InputError if the deck cannot be run.
    """

    def __init__(self, deck: Path, folder: Path, rules: ComparisonRules) -> None:
        self._deck_path = deck
        self._deck = read_deck(deck)
        self._run = run_on_7094(self._deck)
        self._rules = rules
        self._printout = folder / f"{deck.stem}.prt"
        self._frame_folder = folder / f"{deck.stem}-plots"
        self._stored_frames = sorted(self._frame_folder.glob("*.4020"))
        self.frame_count = sum(map(curve_count, self._deck.cases))

    def check(self) -> Verdict:
        """Compare edne's run with the golden printout and with every stored frame."""
        comparison = self._compare_printout()
        for path, frame in self._pair_frames():
            comparison.merge(_compare_frame(path, frame))
        expected_bytes = self._printout.stat().st_size if self._printout.exists() else 0
        other_files = (path for path in self._frame_folder.glob("*") if path.suffix != ".4020")
        return Verdict(
            self._deck_path,
            comparison,
            expected_bytes,
            self._deck.cases,
            lacks_frames=len(self._stored_frames) < self.frame_count,
            has_images=any(FRAME_NAME.fullmatch(path.name) for path in other_files),
        )

    def pending_updates(self, all_frames: bool) -> Iterator[tuple[Path, ByteChunks | None]]:
        """Yield (path, new content) for each golden file that is missing or differs from edne's run.

        The content is None for a file that should be deleted. Frames that were never stored are included only if
        `all_frames` is True.
        """
        if self._compare_printout().differences:
            yield self._printout, self._run.stream("asa")
        for path, frame in self._pair_frames(all_frames):
            if frame and _compare_frame(path, frame).differences:
                yield path.with_name(frame.name), [format_orders(frame.orders)]
            if not frame or frame.name != path.name:
                yield path, None

    def _compare_printout(self) -> Comparison:
        """Compare the golden printout with edne's. A missing or unreadable golden file counts as a difference."""
        comparison = Comparison(MAX_DIFFERENCES_LISTED)
        if not self._printout.exists():
            remedy = "To create it, run `edne check DECKS GOLDEN --update` with your two folders"
            comparison.add(None, Cause.NO_RESULT, f"there is no golden file {self._printout}. {remedy}")
            return comparison
        try:
            with open_text_stream(self._printout, self._rules.ignore, display_path(self._printout)) as stored:
                actual = TextStream(self._run.stream("asa"), "edne's output", self._rules.ignore)
                compare_printouts(stored, actual, self._rules, comparison, self._deck)
        except InputError as error:
            comparison.add(Part.LAYOUT, Cause.UNREADABLE, error.message.shell)
        return comparison

    def _pair_frames(self, all_frames: bool = False) -> Iterator[tuple[Path, _DrawnFrame | None]]:
        """Yield the path of each stored frame with edne's frame of the same number, or with None if there is none.

        If `all_frames` is True, also yield each frame that is not stored yet, with the path that it should have.
        """
        unpaired: dict[str, list[Path]] = {}  # the stored frames by number, without leading zeros
        for path in self._stored_frames:
            number, _, _ = path.name.partition("_")
            unpaired.setdefault(number.lstrip("0"), []).append(path)
        if not unpaired and not all_frames:
            return
        for curve in self._run.curves():
            parameters = (curve.past, curve.future, curve.count)
            paths = unpaired.pop(str(curve.number), [])
            if all_frames and not paths:
                stem = frame_stem(curve.number, parameters, frame_digits(self.frame_count))
                paths = [self._frame_folder / f"{stem}.4020"]
            for path in paths:
                digits = path.name.index("_")  # Pad the number as the stored name does.
                stem = frame_stem(curve.number, parameters, digits)
                yield path, _DrawnFrame(f"{stem}.4020", curve.orders())
        for path in sorted(chain.from_iterable(unpaired.values())):
            yield path, None


def _compare_frame(path: Path, frame: _DrawnFrame | None) -> Comparison:
    """Compare the frame stored at `path` with edne's frame, which is None if the deck draws no such frame."""
    comparison = Comparison(MAX_DIFFERENCES_LISTED)
    if not frame or frame.name != path.name:
        comparison.add(Part.FRAMES, Cause.MISSING, f"{display_path(path)}: the deck does not draw this frame")
        return comparison
    try:
        with open_text_stream(path) as stored:
            numbered_orders = list(enumerate(frame.orders, 1))
            compare_frames(read_orders(stored), numbered_orders, (display_path(path), "edne's output"), comparison)
    except InputError as error:
        comparison.add(Part.FRAMES, Cause.UNREADABLE, error.message.shell)
    return comparison
