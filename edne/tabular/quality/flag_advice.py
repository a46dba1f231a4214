"""The options to suggest for a quality flag: --left-censored, --right-censored or --where.

The flag on the most extreme value is often the one that marks real measurements, as "False" does under "Censored".
Leaving those rows out would be the worst advice, so common words are recognised here. They never change a value.
"""

import re

from edne.tabular.parsing.cells import is_missing, is_non_detect, normalise_name
from edne.tabular.table import DataTable
from edne.tabular.values.numbers import quote_cell

_LEFT = "--left-censored"
_RIGHT = "--right-censored"
_MEANINGS = {_LEFT: "upper bounds, such as non-detects", _RIGHT: "lower bounds, such as run-outs"}

_LEFT_TEXT = re.compile(r"<.*|uj?|lt|left.*|(not|non|un)[-_ ]?detect.*|below.*|less.than.*")
_RIGHT_TEXT = re.compile(r">.*|gt|right.*|run[-_ ]?outs?|running|suspen.*|surviv.*|unbroken|above.*|greater.than.*")
_TRUE_TEXT = re.compile(r"true|t|yes|y|1([.,]0+)?")
_FALSE_TEXT = re.compile(r"false|f|no|n|0([.,]0+)?")
_MEASURED_TEXT = re.compile(
    rf"{_FALSE_TEXT.pattern}|=|ok|good|valid|approved|measured|observed|exact|d|detect(ed)?|quantified"
    r"|(un|not.)censored|fail(ed|ure)?|broken?|fractured?|removed"
)
_DOUBTFUL_TEXT = re.compile(r"suspect.*|estimate.*|doubtful|provisional|bad|poor|invalid|rejected")
# Under the first kind of name, true means censored. Under the second, it means measured.
_CENSORED_NAME = re.compile(
    r"(?<!un)(?<!not.)cens|no[nt].?detect|undetect|below|run.?out|suspen|surviv|(?<![a-z])nd(?![a-z])"
)
_MEASURED_NAME = re.compile(r"cens|detect|fail")
_INDICATOR_NAME = re.compile(r"censor|detect(s|ed)?\b|run.?out|suspen|\b(cens|nd)\b")


def is_censoring_indicator(table: DataTable, column: int) -> bool:
    """Return True for a yes-or-no column with a name such as "Censored", "Detected", "ND" or "Runout".

    The name alone is not enough, because "Suspended solids" and "Detection limit" are variables.
    """
    if not _INDICATOR_NAME.search(normalise_name(table.names[column]).replace("_", " ")):
        return False
    texts = {normalise_name(cell) for cell in set(table.sample[column]) if not is_missing(cell)}
    return bool(texts) and all(_TRUE_TEXT.fullmatch(text) or _FALSE_TEXT.fullmatch(text) for text in texts)


def advice_for_flag(table: DataTable, column: int, flag: str, usual: str | None) -> str:
    """Return what to do about the values that have `flag` in a column.

    `usual` is the column's usual text, or None if it splits the rows into two groups.
    """
    name = normalise_name(table.names[column])
    cells = table.sample[column]
    text = normalise_name(flag)
    if options := _censoring_options(name, text):
        return _censoring_advice(table, column, flag, options)

    others = [cell for cell in dict.fromkeys(cells) if normalise_name(cell) != text] if usual is None else [usual]
    leave_out = f"if they are wrong, exclude them with {table.where_flag(column, '!=', flag)}"
    is_majority = 2 * sum(normalise_name(cell) == text for cell in cells) > len(cells)
    if _DOUBTFUL_TEXT.fullmatch(text) and not is_majority:
        return leave_out
    for other in [*others, *dict.fromkeys(cells)]:
        options = _censoring_options(name, normalise_name(other))
        if options and (other in others or _MEASURED_TEXT.fullmatch(text)):
            return _censoring_advice(table, column, other, options)
    if _MEASURED_TEXT.fullmatch(text) and others:
        return _censoring_advice(table, column, others[0], (_LEFT, _RIGHT))
    if usual is None:  # Either group could be the real measurements.
        return _censoring_advice(table, column, flag, (_LEFT, _RIGHT))
    return f"{_censoring_advice(table, column, flag, (_LEFT, _RIGHT))}; {leave_out}"


def _censoring_options(name: str, text: str) -> tuple[str, ...]:
    """Return the options that suit a text which evidently marks censored values under this name, or else none."""
    if _LEFT_TEXT.fullmatch(text) or is_non_detect(text):
        return (_LEFT,)
    if _RIGHT_TEXT.fullmatch(text):
        return (_RIGHT,)
    if _CENSORED_NAME.search(name):
        is_censored = bool(_TRUE_TEXT.fullmatch(text))
    else:
        is_censored = bool(_MEASURED_NAME.search(name) and _FALSE_TEXT.fullmatch(text))
    return (_LEFT, _RIGHT) if is_censored or text == "censored" else ()


def _censoring_advice(table: DataTable, column: int, text: str, options: tuple[str, ...]) -> str:
    """Return the advice to declare the rows with this text as censored, with each of the options that could apply."""
    label = quote_cell(text) if text else "an empty cell"
    first, *rest = options
    advice = f"if {label} marks {_MEANINGS[first]}, give {table.where_flag(column, '=', text, first)}"
    for option in rest:
        advice += f"; if it marks {_MEANINGS[option]}, give {table.where_flag(column, '=', text, option)}"
    return advice
