"""The options of a check, the loop that runs its decks, and its outcome."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

from edne.common.text_files import quote_for_shell
from edne.compare.checking.golden import check_deck
from edne.compare.checking.port import Port
from edne.compare.checking.random_decks import RandomDecks
from edne.compare.checking.report_tables import Agreement, check_report
from edne.compare.checking.suite import Suite, find_suite, generate_suite
from edne.compare.checking.verdict import Verdict
from edne.compare.diffing.tolerance import ComparisonRules
from edne.compare.findings import Comparison, merge_comparisons
from edne.errors import InputError, Option


@dataclass(frozen=True)
class CheckPlan:
    """The options of a check, as given on the command line or to `check`."""

    decks: Path | None  # a folder or a single deck; None if the user named neither
    golden: Path | None  # the folder of golden files; None if the user did not name it
    only: Sequence[str]  # the names of the decks to check; empty to check them all
    rules: ComparisonRules
    port: Port | None  # None to check edne itself
    verbose: bool
    update: bool = False
    save: Path | None = None  # the folder in which to save the port's output
    strict: bool = False
    random_decks: RandomDecks | None = None  # the decks to generate in place of a folder

    def __post_init__(self) -> None:
        if self.random_decks and not self.port:
            raise InputError(Option("--random"), " requires ", Option("--command"), ", which names the port to test")
        if self.random_decks and (self.decks or self.golden):
            raise InputError(
                Option("--random"), " generates its own decks, so it cannot be used with a folder of decks or printouts"
            )

    @contextmanager
    def open_suite(self) -> Iterator[Suite]:
        """Yield the decks to check. Generated decks are temporary files, which exist until the block ends."""
        if self.random_decks:
            with TemporaryDirectory() as folder:
                yield generate_suite(self.random_decks, Path(folder), self.only)
        else:
            yield self._select_decks()

    def _select_decks(self) -> Suite:
        """Find the decks to check and their golden folder, and mark the decks that must be skipped.

        Raise InputError if the golden folder is a file, or is needed and missing. It is not needed by --update, which
        creates it, or by a port when the user named no golden folder, since the port is then compared with edne's run.
        """
        suite = find_suite(self.decks, self.golden, self.only)
        may_lack_golden_folder = self.update or (self.port and not self.golden)
        if suite.golden.is_dir():
            if not (self.update or self.only or self.port):
                suite = suite.skip_unstored_subfolders(self.update_command(suite))
        elif suite.golden.exists():
            raise InputError(f"{suite.golden}: this is not a folder. Name the folder that holds the golden files.")
        elif not may_lack_golden_folder:
            remedy = f"To create it from edne's output for the decks, run `{self.update_command(suite)}`"
            raise InputError(f"{suite.golden}: this folder of golden files does not exist. {remedy}.")
        if self.rules.tolerance:
            suite = suite.skip_exact_only_deck()
        return suite

    def update_command(self, suite: Suite, *options: str) -> str:
        """Return the `edne check --update` command line that stores edne's output as the suite's golden files.

        It names both folders, because --update may be refused otherwise.
        """
        explicit_plan = replace(self, decks=self.decks or suite.folder, golden=suite.golden)
        return explicit_plan.command_line("--update", *options)

    def command_line(self, *options: str) -> str:
        """Return an `edne check` command line for this plan's folders and the given options, quoted for the shell."""
        folders = (str(folder) for folder in (self.decks, self.golden) if folder)
        return " ".join(map(quote_for_shell, ["edne", "check", *folders, *options]))


@dataclass(frozen=True)
class CheckOutcome:
    """Everything that a check found, from which its text, JSON and JUnit reports are built."""

    plan: CheckPlan
    suite: Suite
    verdicts: list[Verdict]
    report: Agreement | None
    changes: Sequence[tuple[str, Path]] = ()  # (action, file) for each change that --update made

    @cached_property
    def total(self) -> Comparison:
        """The comparisons of all the decks, combined into one."""
        return merge_comparisons(verdict.comparison for verdict in self.verdicts)

    @property
    def strict_failures(self) -> list[tuple[str, str]]:
        """A name and a reason for each skipped deck or unused golden file that fails a strict check."""
        if not self.plan.strict:
            return []
        suite = self.suite
        return [
            *((suite.deck_name(deck), "this deck has no golden printout") for deck in suite.skipped_for_lack_of_golden),
            *((f"{name}.prt", "this golden printout has no deck") for name in suite.unused_printouts()),
            *((name, "this folder of golden frames has no deck") for name in suite.unused_frame_folders()),
        ]

    @property
    def passed(self) -> bool:
        """Whether there was at least one deck, every deck matched, and no cell of the report's scan is unexplained."""
        if self.strict_failures:
            return False
        report_passes = not (self.report and self.report.unexplained)
        return bool(self.verdicts) and all(verdict.passed for verdict in self.verdicts) and report_passes


def run_check(plan: CheckPlan, suite: Suite, after_each_deck: Callable[[], object] = lambda: None) -> CheckOutcome:
    """Check each deck of the suite, with the plan's port or else with edne itself.

    When edne itself is checked on a whole folder, also compare it with the scanned tables of the 1968 report, provided
    that the decks are the default ones or the golden folder contains the scan.
    """
    check = plan.port.check if plan.port else check_deck
    verdicts = []
    for deck in suite.decks:
        start = time.perf_counter()
        verdict = check(deck, suite.golden_folder(deck), plan.rules)
        seconds = time.perf_counter() - start
        verdict = replace(verdict, name=suite.deck_name(deck), seconds=seconds, is_exact_only=suite.is_exact_only(deck))
        if plan.random_decks:
            # A generated deck depends on many quirks at once, so naming one of them would be a guess.
            verdict = replace(verdict, quirks=(), generated_cards=deck.read_text(encoding="ascii").splitlines())
        elif plan.port:
            verdict = replace(verdict, card_rule=suite.card_rule(deck))
        verdicts.append(verdict)
        after_each_deck()

    report = None
    if suite.is_whole_folder and verdicts and not plan.port:
        scan_folder = suite.golden / "report"
        if not plan.decks or any(scan_folder.glob("*.tsv")):
            report = check_report(scan_folder)
    return CheckOutcome(plan, suite, verdicts, report)
