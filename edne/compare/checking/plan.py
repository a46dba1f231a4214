"""A check as it was asked for, and its outcome as data."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from edne.common.text_files import quote_for_shell
from edne.compare.checking.golden import check_deck
from edne.compare.checking.port import Port
from edne.compare.checking.report_tables import Agreement, check_report
from edne.compare.checking.suite import Suite, find_suite
from edne.compare.checking.verdict import Verdict
from edne.compare.diffing.tolerance import ComparisonRules
from edne.compare.findings import Comparison, total_of
from edne.errors import InputError


@dataclass(frozen=True)
class Plan:
    decks: Path | None  # these two are None if they were not named
    golden: Path | None
    only: Sequence[str]
    rules: ComparisonRules
    port: Port | None
    verbose: bool
    update: bool = False
    save: Path | None = None

    def suite(self) -> Suite:
        suite = find_suite(self.decks, self.golden, self.only)
        if suite.golden.is_dir():
            suite = suite if self.update or self.only else suite.as_stored(self.to_update(suite))
        elif suite.golden.exists():
            raise InputError(f"{suite.golden}: not a folder")
        elif not (self.update or (self.port and not self.golden)):
            way_out = f"`{self.to_update(suite)}` makes it, from our run of the decks"
            raise InputError(f"{suite.golden}: no such folder. {way_out}.")
        return suite.for_tolerance() if self.rules.tolerance else suite

    def to_update(self, suite: Suite, *options: str) -> str:
        """The command that stores our run. It is sure to be allowed only with both folders named."""
        return replace(self, decks=self.decks or suite.folder, golden=suite.golden).command_line("--update", *options)

    def command_line(self, *options: str) -> str:
        """A command line for a check of the same folders."""
        folders = (str(folder) for folder in (self.decks, self.golden) if folder)
        return " ".join(map(quote_for_shell, ["edne", "check", *folders, *options]))


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    suite: Suite
    verdicts: list[Verdict]
    report: Agreement | None
    changes: Sequence[tuple[str, Path]] = ()  # what --update did, and to which file

    @cached_property
    def total(self) -> Comparison:
        return total_of(verdict.found for verdict in self.verdicts)

    @property
    def passed(self) -> bool:
        report_passes = not (self.report and self.report.unexplained)
        return bool(self.verdicts) and all(verdict.passed for verdict in self.verdicts) and report_passes


def run_check(plan: Plan, suite: Suite, after_each: Callable[[], object] = lambda: None) -> Outcome:
    check, verdicts = plan.port.check if plan.port else check_deck, []
    for deck in suite.decks:
        start = time.perf_counter()
        verdict = check(deck, suite.twin_of(deck), plan.rules)
        seconds = time.perf_counter() - start
        verdicts.append(
            replace(verdict, name=suite.name_of(deck), seconds=seconds, is_exact_only=suite.is_exact_only(deck))
        )
        after_each()
    scan = suite.golden / "report"
    wants_report = suite.is_whole and verdicts and not plan.port and (not plan.decks or any(scan.glob("*.tsv")))
    return Outcome(plan, suite, verdicts, check_report(scan) if wants_report else None)
