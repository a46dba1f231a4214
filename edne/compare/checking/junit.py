"""The results of a check as JUnit XML, which continuous integration systems read."""

from collections import Counter
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from edne.common.text_files import printable
from edne.compare.checking.failure_text import format_generated_cards
from edne.compare.checking.plan import CheckOutcome
from edne.compare.checking.suite import Suite
from edne.compare.checking.text import explain_no_decks
from edne.compare.checking.verdict import plausible_quirks_by_deck


def junit_xml(outcome: CheckOutcome) -> bytes:
    """Return a JUnit XML report with a test case for each deck, and one for any failure that concerns no deck."""
    suite = outcome.suite
    root = Element("testsuite", name="edne check")
    quirks = plausible_quirks_by_deck(outcome.verdicts)
    names = _test_names(suite)
    for verdict in outcome.verdicts:
        messages = verdict.comparison.lines() + quirks.get(verdict.deck, [])
        if messages and verdict.generated_cards:
            messages += format_generated_cards(verdict)
        _add_test_case(root, names[verdict.deck], "failure", messages, verdict.seconds)
    for deck, reason in suite.skipped.items():
        if suite.is_exact_only(deck) or not outcome.plan.strict:
            _add_test_case(root, names[deck], "skipped", [reason])
    for name, reason in outcome.strict_failures:
        _add_test_case(root, name, "failure", [reason])
    if not outcome.verdicts:
        _add_test_case(root, str(suite.folder), "failure", [explain_no_decks(suite)])
    if outcome.report and outcome.report.unexplained:
        _add_test_case(root, "the report's tables", "failure", list(outcome.report.unexplained))
    _number_repeated_names(root)

    counted_elements = {"tests": "*", "failures": "*/failure", "errors": "*/error", "skipped": "*/skipped"}
    for attribute, xpath in counted_elements.items():
        root.set(attribute, str(len(root.findall(xpath))))
    root.set("time", f"{sum(verdict.seconds for verdict in outcome.verdicts):.4f}")
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _test_names(suite: Suite) -> dict[Path, str]:
    """Return each deck's name, with its suffix if another deck has the same name, as y.deck and y.DECK do."""
    names = {deck: suite.deck_name(deck) for deck in suite.all_decks}
    counts = Counter(names.values())
    return {deck: name + deck.suffix if counts[name] > 1 else name for deck, name in names.items()}


def _number_repeated_names(root: Element) -> None:
    """Append " (2)", " (3)" and so on to any test name that is still repeated, since CI systems merge such tests."""
    used: set[str] = set()
    for case in root:
        name = unique_name = case.attrib["name"]
        number = 1
        while unique_name in used:
            number += 1
            unique_name = f"{name} ({number})"
        used.add(unique_name)
        case.set("name", unique_name)


def _add_test_case(root: Element, name: str, tag: str, messages: list[str], seconds: float = 0) -> None:
    """Add a test case to `root`, with any `messages` in a child element named `tag` ("failure" or "skipped").

    A case without messages has passed. Control characters are replaced, because XML cannot contain them.
    """
    case = SubElement(root, "testcase", classname="edne.check", name=printable(name), time=f"{seconds:.4f}")
    if messages:
        lines = [printable(line) for line in "\n".join(messages).split("\n")]
        SubElement(case, tag, message=lines[0]).text = "\n".join(lines)
