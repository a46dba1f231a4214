"""What a check finds for one deck, and which of the 7094's quirks explain its failures."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from edne.compare.checking.quirks import Quirk
from edne.compare.findings import TOLERABLE, Cause, Comparison, Part
from edne.emulator.reader.deck import Case

MOST_LISTED = 10  # differences for each deck


@dataclass(frozen=True)
class Verdict:
    deck: Path
    found: Comparison
    size: int = 0  # of the printout that was expected, in bytes
    cases: Sequence[Case] = ()  # none if the deck cannot be read
    quirks: Sequence[Quirk] = ()  # those that the deck leans on, if a port failed it
    is_silent: bool = False  # the port printed nothing
    is_exact_only: bool = False  # so that a tolerance passes it over
    name: str = ""
    seconds: float = 0
    lacks_frames: bool = False  # the deck draws some whose orders are not stored
    has_images: bool = False  # among its stored frames

    @property
    def passed(self) -> bool:
        return not self.found.differences

    @property
    def is_plainly_wrong(self) -> bool:
        """Whether neither a tolerance nor a quirk could account for its differences."""
        return not self.found.causes <= TOLERABLE and not self.suspected_quirks

    @property
    def suspected_quirks(self) -> list[str]:
        """The quirks that could cause the deck's kinds of difference."""
        return [quirk.sentence for quirk in self.quirks if quirk.causes & self.found.causes]


def without_overflow(verdicts: Sequence[Verdict]) -> Sequence[Verdict]:
    """The verdicts less the deck for exact ports, if it alone has wrong curves, which would hide a good tolerance."""
    others = [verdict for verdict in verdicts if not verdict.is_exact_only]
    wrong_curves = [verdict for verdict in verdicts if (Part.CURVES, Cause.VALUE) in verdict.found.kinds]
    it_alone = [verdict.is_exact_only for verdict in wrong_curves] == [True]
    return others if it_alone and not all(verdict.passed for verdict in others) else verdicts


def explaining_quirks(verdicts: Sequence[Verdict]) -> dict[Path, list[str]]:
    """For each failed deck, the quirks that could cause its differences.

    A port that also fails a deck with no quirk has some other fault, which may be all that is wrong. And printing
    nothing is a sign of a misread card only in a port that has matched some printout.
    """
    failed = [verdict for verdict in verdicts if not verdict.passed]
    if not all(verdict.quirks for verdict in failed):
        return {}
    works = any(verdict.passed and verdict.found.cells_compared for verdict in verdicts)
    return {verdict.deck: verdict.suspected_quirks for verdict in failed if works or not verdict.is_silent}
