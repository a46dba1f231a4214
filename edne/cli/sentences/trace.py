"""A trace as a table, or as JSON."""

import sys

from edne.emulator.stepper import Assignment
from edne.emulator.trace import Trace
from edne.ibm7094.word import Trap

_HEADINGS = ("statement", "name", "word, octal", "value")
_TRAPS = {
    None: "",
    Trap.UNDERFLOW: "underflow: set to zero",
    Trap.OVERFLOW: "overflow: set to the largest word",
}


def in_words(trace: Trace) -> str:
    lines = [_line(*_HEADINGS, "")]
    for step in trace.steps:
        lines.append(_line(step.statement, step.name, _octal(step), _decimal(step.word.value), _TRAPS[step.trap]))
    exact = _decimal(trace.exact) if trace.exact >= sys.float_info.min else "below 2.3e-308"
    return "\n".join([*lines, "", f"Printed under E17.8 as {trace.printed}. The exact value is {exact}."])


def as_json(trace: Trace) -> dict[str, object]:
    steps = []
    for step in trace.steps:
        entry = {"statement": step.statement, "name": step.name, "word": _octal(step), "value": float(step.word.value)}
        if step.trap:
            entry["trap"] = step.trap.value
        steps.append(entry)
    return {"steps": steps, "printed": trace.printed, "exact": trace.exact}


def _line(statement: str, name: str, word: str, value: str, remark: str) -> str:
    return f"{statement:11}{name:11}{word:15}{value:18}{remark}".rstrip()


def _octal(step: Assignment) -> str:
    return f"{step.word.bits:012o}"


def _decimal(value: float) -> str:
    """Ten digits tell any two words apart."""
    return f"{value:.10g}" if value % 1 == 0 else f"{value:#.10g}"
