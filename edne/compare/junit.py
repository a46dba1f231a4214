"""The verdicts of a check, and their report in the JUnit XML that CI systems read."""

from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from edne.text import printable


@dataclass(frozen=True)
class Verdict:
    name: str
    passed: bool
    differences: Sequence[str]
    habits: Sequence[str] = ()


def junit(verdicts: Sequence[Verdict]) -> bytes:
    """XML has no way to write a control character, so names and messages are made printable."""
    failures = sum(not verdict.passed for verdict in verdicts)
    suite = Element("testsuite", name="edne check", tests=str(len(verdicts)), failures=str(failures), errors="0")
    for verdict in verdicts:
        case = SubElement(suite, "testcase", classname="edne.check", name=printable(verdict.name))
        if not verdict.passed:
            lines = [printable(line) for told in (*verdict.differences, *verdict.habits) for line in told.split("\n")]
            SubElement(case, "failure", message=lines[0]).text = "\n".join(lines)
    indent(suite)
    return bytes(tostring(suite, "utf-8", xml_declaration=True)) + b"\n"
