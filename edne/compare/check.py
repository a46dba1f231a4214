"""A folder of decks held against its golden files, by our own run or by a port's."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from edne.compare import check_words
from edne.compare.plan import Outcome, Plan, carry_out
from edne.compare.port import port_for
from edne.compare.report import Agreement
from edne.compare.result import Result, told
from edne.compare.rules import rules_for
from edne.compare.verdict import explaining_quirks
from edne.emulator.arguments import require_path
from edne.errors import in_python_terms


@dataclass(frozen=True)
class CheckedDeck:
    """One deck of a check: its `name`, whether it `passed`, its first `differences`, and its `habits` (7094 quirks)."""

    name: str
    passed: bool
    differences: tuple[str, ...]
    habits: tuple[str, ...]


@dataclass(frozen=True, repr=False)
class Check(Result):
    """The result of `check`. It is true if the check passed."""

    passed: bool
    parts: tuple[str, ...]
    decks: tuple[CheckedDeck, ...]
    passed_over: tuple[str, ...]
    report: Agreement | None
    updated: tuple[str, ...]
    worst: float
    by_atol: int
    notes: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.passed


@in_python_terms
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
) -> Check:
    """Hold edne, or your own port, against golden printouts, as `edne check` does."""
    names = [str(only)] if isinstance(only, str | os.PathLike) else [*map(str, only or ())]
    folders = _folder(decks, "decks"), _folder(golden, "golden")
    plan = Plan(*folders, names, rules_for(rtol, atol, ignore), port_for(command, timeout), verbose)
    return as_check(carry_out(plan, plan.suite()))


def as_check(outcome: Outcome) -> Check:
    quirks = explaining_quirks(outcome.verdicts)
    decks = (
        CheckedDeck(verdict.name, verdict.passed, tuple(verdict.found.lines()), tuple(quirks.get(verdict.deck, ())))
        for verdict in outcome.verdicts
    )
    found = Check(
        passed=outcome.passed,
        parts=tuple(part.value for part in outcome.total.parts),
        decks=tuple(decks),
        passed_over=tuple(map(outcome.suite.name_of, outcome.suite.passed_over)),
        report=outcome.report,
        updated=tuple(str(path) for _, path in outcome.changes),
        worst=outcome.total.worst,
        by_atol=outcome.total.by_atol,
        notes=tuple(check_words.notes(outcome)),
    )
    return told(found, check_words.in_words(outcome), advice=())


def _folder(path: str | os.PathLike[str] | None, keyword: str) -> Path | None:
    if path is None:
        return None
    require_path(path, keyword, "A check reads its decks and printouts from folders.")
    return Path(os.fsdecode(path))
