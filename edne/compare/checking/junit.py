"""A check's results in the JUnit XML that CI systems read."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from edne.common.text_files import printable
from edne.compare.checking.plan import Outcome
from edne.compare.checking.text import nothing_to_check
from edne.compare.checking.verdict import explaining_quirks


def junit_xml(outcome: Outcome) -> bytes:
    """A test case for each deck, and one for any other failure."""
    suite, quirks = Element("testsuite", name="edne check"), explaining_quirks(outcome.verdicts)
    for verdict in outcome.verdicts:
        _add(suite, verdict.name, "failure", verdict.found.lines() + quirks.get(verdict.deck, []), verdict.seconds)
    for deck, reason in outcome.suite.passed_over.items():
        _add(suite, outcome.suite.name_of(deck), "skipped", [reason])
    if not outcome.verdicts:
        _add(suite, str(outcome.suite.folder), "failure", [nothing_to_check(outcome.suite)])
    if outcome.report and outcome.report.unexplained:
        _add(suite, "the report's tables", "failure", [*outcome.report.unexplained])
    for total, path in ("tests", "*"), ("failures", "*/failure"), ("errors", "*/error"), ("skipped", "*/skipped"):
        suite.set(total, str(len(suite.findall(path))))
    suite.set("time", f"{sum(verdict.seconds for verdict in outcome.verdicts):.4f}")
    indent(suite)
    return bytes(tostring(suite, "utf-8", xml_declaration=True)) + b"\n"


def _add(suite: Element, name: str, tag: str, sentences: list[str], seconds: float = 0) -> None:
    """Add a test case, which passes if it has no sentences. XML cannot hold a control character, so none is kept."""
    case = SubElement(suite, "testcase", classname="edne.check", name=printable(name), time=f"{seconds:.4f}")
    if sentences:
        lines = [printable(line) for line in "\n".join(sentences).split("\n")]
        SubElement(case, tag, message=lines[0]).text = "\n".join(lines)
