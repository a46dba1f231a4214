"""A check's results in the JUnit XML that CI systems read."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from edne.text import printable


def junit(cases: Sequence[tuple[str, Sequence[str]]]) -> bytes:
    """Each case is a name with its complaints, and passes if there are none.

    XML has no way to write a control character, so names and messages are made printable.
    """
    failures = sum(bool(complaints) for _, complaints in cases)
    suite = Element("testsuite", name="edne check", tests=str(len(cases)), failures=str(failures), errors="0")
    for name, complaints in cases:
        case = SubElement(suite, "testcase", classname="edne.check", name=printable(name))
        if complaints:
            lines = [printable(line) for line in "\n".join(complaints).split("\n")]
            SubElement(case, "failure", message=lines[0]).text = "\n".join(lines)
    indent(suite)
    return bytes(tostring(suite, "utf-8", xml_declaration=True)) + b"\n"
