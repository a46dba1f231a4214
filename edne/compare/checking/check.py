"""The public `check` function and its result."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from edne.compare.checking import text
from edne.compare.checking.plan import CheckOutcome, CheckPlan, run_check
from edne.compare.checking.port import make_port
from edne.compare.checking.random_decks import make_random_decks
from edne.compare.checking.report_tables import Agreement
from edne.compare.checking.verdict import plausible_quirks_by_deck
from edne.compare.diffing.tolerance import make_rules
from edne.compare.result import ComparisonResult, with_text
from edne.emulator.arguments import require_path
from edne.errors import InputError


@dataclass(frozen=True)
class CheckedDeck:
    """The result for one deck of a check.

    Attributes
    ----------
    name : str
        The deck's path within its folder, without the suffix, such as "site/b".
    passed : bool
        Whether its output matched.
    differences : tuple of str
        Descriptions of the first differences.
    habits : tuple of str
        Descriptions of the IBM 7094 quirks, or of the card rule, that could explain why a port failed this deck.
    """

    name: str
    passed: bool
    differences: tuple[str, ...]
    habits: tuple[str, ...]


@dataclass(frozen=True, repr=False)
class Check(ComparisonResult):
    """The result of `check`, which is true if the check passed.

    It prints as the command's text, and its attributes are the JSON keys.
    `assert_passed()` raises AssertionError with the whole report if the check failed.

    Attributes
    ----------
    passed : bool
        Whether there were decks to check, and everything matched.
    parts : tuple of str
        Where the differences lie, such as "mirrored" or "layout".
    decks : tuple of CheckedDeck
        Each with its `name`, `passed`, `differences` and `habits`.
    passed_over, updated : tuple of str
        The decks that were skipped, and the files that the command's --update changed.
    report : Agreement or None
        How the report's tables agree with their scan, if they were checked.
    worst : float
        The largest relative difference, apart from cells within `atol` or, with a tolerance, lost to underflow.
    by_atol : int
        The number of cells that matched only because of `atol`.
    notes : tuple of str
        Notes on what was skipped or could not be compared.
    by_underflow : int
        The number of cells that matched only because of the allowance for the 7094's underflow.
    """

    passed: bool
    parts: tuple[str, ...]
    decks: tuple[CheckedDeck, ...]
    passed_over: tuple[str, ...]
    report: Agreement | None
    updated: tuple[str, ...]
    worst: float
    by_atol: int
    notes: tuple[str, ...]
    by_underflow: int = 0

    def __bool__(self) -> bool:
        return self.passed


def check(
    decks: str | os.PathLike[str] | None = None,
    golden: str | os.PathLike[str] | None = None,
    *,
    command: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None = None,
    timeout: float | None = None,
    only: str | Iterable[str] = (),
    verbose: bool = False,
    rtol: float | None = None,
    atol: float | None = None,
    ignore: str | Iterable[str | re.Pattern[str]] = (),
    strict: bool = False,
    random: int | None = None,
    seed: int | None = None,
) -> Check:
    """Compare the output of edne, or of your own port, with golden printouts, as `edne check` does.

    This function leaves no files behind.

    Parameters
    ----------
    decks : path, optional
        A folder of decks, at any depth, or one deck. By default, edne's own.
    golden : path, optional
        A folder of printouts. The default is the decks' own folder if it contains printouts, and otherwise
        the folder named "golden" beside it.
    command : str, path or list of str, optional
        The port. It gets each deck on standard input, or its path for {deck}, and prints pages or CSV.
    timeout : float, optional
        The seconds that the port may take on each deck: 60 by default.
    only : str or list of str
        Check just these decks, named like "table5" or "site/b".
    verbose : bool
        List every deck in the text, with its differences.
    rtol, atol : float, optional
        The relative and absolute tolerances. Numbers match if they are within either. With a tolerance, a cell in
        which the 7094 underflowed to zero may have any value from zero to ten times the true value.
    ignore : str or list of str
        Skip the lines that match any of these regular expressions.
    strict : bool
        Fail if a deck is skipped for lack of a golden file, or if a golden printout or folder of frames has no deck.
        This is recommended for continuous integration.
    random : int, optional
        Test the port on this many generated decks, at most 10,000, in place of a folder. 200 cover every card rule.
    seed : int, optional
        The seed of the generated decks: 1968 by default. A seed gives the same decks on every platform.

    Returns
    -------
    Check
        True for a pass. Print it for the command's text, or call `to_dict()` for its JSON. In a test, call
        `assert_passed()`, which raises AssertionError with the whole report if the check failed.

    Examples
    --------
    >>> import edne
    >>> edne.check(only="table5")
    Decks: 1 of 1 match their golden files (136 cells and 0 frames compared).
    PASSED
    >>> edne.check(only="table5").assert_passed()
    """
    if isinstance(only, str | os.PathLike):
        deck_names = [str(only)]
    elif isinstance(only, Iterable):
        deck_names = [str(name) for name in only]
    elif not only:
        deck_names = []
    else:
        raise InputError(f'`only` must be the name of a deck, such as "table5", or a list of names, not {only!r:.40}')
    plan = CheckPlan(
        decks=_optional_path(decks, "decks"),
        golden=_optional_path(golden, "golden"),
        only=deck_names,
        rules=make_rules(rtol, atol, ignore),
        port=make_port(command, timeout),
        verbose=verbose,
        strict=strict,
        random_decks=make_random_decks(random, seed),
    )
    with plan.open_suite() as suite:
        return build_result(run_check(plan, suite))


def build_result(outcome: CheckOutcome) -> Check:
    """Convert the internal outcome of a check into the public result, with its report text attached."""
    quirks = plausible_quirks_by_deck(outcome.verdicts)
    decks = (
        CheckedDeck(
            verdict.name, verdict.passed, tuple(verdict.comparison.lines()), tuple(quirks.get(verdict.deck, ()))
        )
        for verdict in outcome.verdicts
    )
    result = Check(
        passed=outcome.passed,
        parts=tuple(part.value for part in outcome.total.parts),
        decks=tuple(decks),
        passed_over=tuple(map(outcome.suite.deck_name, outcome.suite.skipped)),
        report=outcome.report,
        updated=tuple(str(path) for _, path in outcome.changes),
        worst=outcome.total.worst,
        by_atol=outcome.total.by_atol,
        notes=tuple(text.collect_notes(outcome)),
        by_underflow=outcome.total.by_underflow,
    )
    return with_text(result, text.format_text(outcome), advice=())


def _optional_path(path: str | os.PathLike[str] | None, keyword: str) -> Path | None:
    """Convert the argument named `keyword` to a Path, keeping None. Raise an error if it is not a path."""
    if path is None:
        return None
    require_path(path, keyword, "Give the path of the folder that contains the files.")
    return Path(os.fsdecode(path))
