"""The results of a check as JUnit XML, which continuous integration systems read."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from edne.common.text_files import printable
from edne.compare.checking.plan import CheckOutcome
from edne.compare.checking.text import explain_no_decks
from edne.compare.checking.verdict import plausible_quirks_by_deck


def junit_xml(outcome: CheckOutcome) -> bytes:
    """Return a JUnit XML report with a test case for each deck, and one for any failure that concerns no deck."""
    suite = outcome.suite
    root = Element("testsuite", name="edne check")
    quirks = plausible_quirks_by_deck(outcome.verdicts)
    for verdict in outcome.verdicts:
        messages = verdict.comparison.lines() + quirks.get(verdict.deck, [])
        _add_test_case(root, verdict.name, "failure", messages, verdict.seconds)
    for deck, reason in suite.skipped.items():
        _add_test_case(root, suite.deck_name(deck), "skipped", [reason])
    if not outcome.verdicts:
        _add_test_case(root, str(suite.folder), "failure", [explain_no_decks(suite)])
    if outcome.report and outcome.report.unexplained:
        _add_test_case(root, "the report's tables", "failure", list(outcome.report.unexplained))

    counted_elements = {"tests": "*", "failures": "*/failure", "errors": "*/error", "skipped": "*/skipped"}
    for attribute, xpath in counted_elements.items():
        root.set(attribute, str(len(root.findall(xpath))))
    root.set("time", f"{sum(verdict.seconds for verdict in outcome.verdicts):.4f}")
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _add_test_case(root: Element, name: str, tag: str, messages: list[str], seconds: float = 0) -> None:
    """Add a test case to `root`, with any `messages` in a child element named `tag` ("failure" or "skipped").

    A case without messages has passed. Control characters are replaced, because XML cannot contain them.
    """
    case = SubElement(root, "testcase", classname="edne.check", name=printable(name), time=f"{seconds:.4f}")
    if messages:
        lines = [printable(line) for line in "\n".join(messages).split("\n")]
        SubElement(case, tag, message=lines[0]).text = "\n".join(lines)
