"""The result of checking one deck, and the choice of the 7094 quirks that could explain a failure."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from edne.compare.checking.quirks import Quirk
from edne.compare.findings import TOLERABLE, Cause, Comparison, Part
from edne.emulator.reader.deck import Case

MAX_DIFFERENCES_LISTED = 10  # for each deck


@dataclass(frozen=True)
class Verdict:
    """The result of checking one deck: its differences, and the facts that the report needs to explain them."""

    deck: Path
    comparison: Comparison
    expected_bytes: int = 0  # the size of the expected printout
    cases: Sequence[Case] = ()  # empty if the deck cannot be read
    quirks: Sequence[Quirk] = ()  # the quirks that the deck depends on; listed only if a port failed it
    printed_nothing: bool = False  # The port's standard output was empty.
    is_exact_only: bool = False  # Only an exact port can match the deck, so a check with a tolerance skips it.
    card_rule: str = ""  # the rule that the deck tests, if it is one of edne's own and a port was run on it
    generated_cards: Sequence[str] = ()  # the deck's cards, if it was generated and so is not a file of the user's
    has_golden_printout: bool = True  # If it has none, a port is compared with edne's run.
    name: str = ""
    seconds: float = 0
    lacks_frames: bool = False  # The deck draws more frames than are stored as .4020 files.
    has_images: bool = False  # Some frames are stored as images, which cannot be compared.

    @property
    def passed(self) -> bool:
        return not self.comparison.differences

    @property
    def has_unexplained_difference(self) -> bool:
        """Whether some difference is beyond any tolerance, and no quirk is suspected."""
        return not self.comparison.causes <= TOLERABLE and not self.suspected_quirks

    @property
    def suspected_quirks(self) -> list[str]:
        """Descriptions of the quirks that could cause the kinds of difference that this deck shows."""
        return [quirk.sentence for quirk in self.quirks if quirk.causes & self.comparison.causes]


def exclude_overflow_deck(verdicts: Sequence[Verdict]) -> Sequence[Verdict]:
    """Drop the verdict of the exact-only deck if no other deck has wrong curve values, but some other deck fails.

    The 7094 overflows on that deck, so its large differences would hide a tolerance that passes all the other decks.
    """
    others = [verdict for verdict in verdicts if not verdict.is_exact_only]
    wrong_curves = [verdict for verdict in verdicts if (Part.CURVES, Cause.VALUE) in verdict.comparison.kinds]
    only_overflow_deck_has_wrong_curves = len(wrong_curves) == 1 and wrong_curves[0].is_exact_only
    if only_overflow_deck_has_wrong_curves and not all(verdict.passed for verdict in others):
        return others
    return verdicts


def plausible_quirks_by_deck(verdicts: Sequence[Verdict]) -> dict[Path, list[str]]:
    """Return the card rule or the quirks that could explain each failed deck, keyed by the deck's path."""
    return _plausible_quirks(verdicts) | _plausible_card_rules(verdicts)


def _plausible_card_rules(verdicts: Sequence[Verdict]) -> dict[Path, list[str]]:
    """Return the card rule of each failed deck that tests one.

    A rule is left out if a tolerance would pass the deck, or if ordinary decks fail in the same way.
    """
    general_causes = set(TOLERABLE)
    for verdict in verdicts:
        if not verdict.quirks and not verdict.card_rule:
            general_causes |= verdict.comparison.causes
    return {
        verdict.deck: [verdict.card_rule]
        for verdict in verdicts
        if verdict.card_rule and verdict.comparison.causes - general_causes
    }


def _plausible_quirks(verdicts: Sequence[Verdict]) -> dict[Path, list[str]]:
    """Return the suspected quirks of each failed deck that tests no card rule.

    The result is empty if any failed deck depends on no quirk, because the port then has some other bug, which may
    explain every failure. Empty output counts as a sign of a misread card only if the port has matched some printout.
    """
    failed = [verdict for verdict in verdicts if not verdict.passed and not verdict.card_rule]
    if not all(verdict.quirks for verdict in failed):
        return {}
    has_matched_a_printout = any(verdict.passed and verdict.comparison.cells_compared for verdict in verdicts)
    return {
        verdict.deck: verdict.suspected_quirks
        for verdict in failed
        if has_matched_a_printout or not verdict.printed_nothing
    }
