"""An alarm in plain words."""

from edne.answers.alarm.crossings import LONGEST_BRIDGE
from edne.answers.alarm.model import AlarmBacktest, AlarmForecast, Rule
from edne.answers.input_text import describe_record, describe_sampling_interval, quantity_label
from edne.common.cautions import caution_lines
from edne.common.formatting import format_count, format_observed, format_table
from edne.common.text_files import printable
from edne.records.record import Record
from edne.records.timeline import Timeline
from edne.tabular import format_value

_ASSUMPTION = (
    "This is a model. It knows only the past of this one column, and is no substitute for an official forecast."
)
_ROWS = ("crossings warned", "crossings missed", "alarms", "false alarms", "median lead", "Brier skill score")


def format_text(found: AlarmForecast, record: Record, timeline: Timeline) -> list[str]:
    test = found.backtest
    columns = [_column(rule, test, timeline.unit) for rule in (test.model, test.simple)]
    bands = [
        [f"{band.low:.0%} to {band.high:.0%}", f"{band.moments:,}", f"{band.expected:,.1f}", f"{band.observed:,}"]
        for band in test.bands
    ]
    return [
        "\n".join([*_answer(found, record, timeline), _ASSUMPTION, *caution_lines(found.cautions)]),
        describe_record(record),
        _backtest(found),
        format_table([("", "this model", "plain rule"), *zip(_ROWS, *columns, strict=True)]),
        "How often the model's chances came true there:",
        format_table([["chance", "steps", "expected to cross", "crossed"], *bands]),
    ]


def _answer(found: AlarmForecast, record: Record, timeline: Timeline) -> list[str]:
    level, side = format_value(found.level), "below" if found.lower else "above"
    last = format_observed(found.value)
    if record.axis and record.axis.is_complete:
        last += f" at {printable(record.date_of(int(record.axis.order[-1])))}"
    steps = format_count(found.ahead, timeline.unit) if found.ahead > 1 else timeline.unit
    if timeline.unit == "step" and timeline.follows_dates and record.axis:
        steps += f" ({describe_sampling_interval(record.axis)})"
    usual = f"The usual chance of going {side} it within that time is {percent(found.usual)}."
    if found.chance is not None:
        verdict = "ALARM: that is over" if found.alarm else "No alarm: that is not over"
        return [
            f"The chance that {quantity_label(record)} will go {side} {level} in the next {steps} is "
            f"{percent(found.chance, found.risk)}, from a last value of {last}.",
            f"{verdict} the risk of {100 * found.risk:.10g}%. The usual chance is {percent(found.usual)}.",
        ]
    why = f"is already {side} {level}"
    if found.state == "gap":
        why = f"follows a gap of over {LONGEST_BRIDGE} steps, and a forecast for {level} needs the last {found.lags}"
    return [
        f"No chance is given for the next {steps}: the last value of {quantity_label(record)}, {last}, {why}.",
        usual,
    ]


def _backtest(found: AlarmForecast) -> str:
    test = found.backtest
    plain = "The model was never on, so the plain rule has no mark."
    if test.simple.mark is not None:
        side = "below" if found.lower else "above"
        mark = format_observed(test.simple.mark)
        plain = f"The plain rule is on about as often: whenever the value is at or {side} {mark}."
    crossings = format_count(test.crossings, "crossing")
    return f"The backtest learns from the record's first half, and is tried on the {crossings} of its second.\n{plain}"


def _column(rule: Rule, test: AlarmBacktest, unit: str) -> list[str]:
    counts = rule.warned, test.crossings - rule.warned, rule.alarms, rule.false
    lead = "-" if rule.lead is None else f"{rule.lead:g} {unit}{'' if rule.lead == 1 else 's'}"
    return [*(f"{count:,}" for count in counts), lead, f"{round(rule.skill, 2) + 0:.2f}"]


def percent(chance: float, risk: float = 0) -> str:
    """With a decimal, where rounding would hide on which side of the risk it lies."""
    if chance < 0.01:
        return "under 1%"
    if chance > 0.99:
        return "over 99%"
    return f"{chance:.1%}" if abs(chance - risk) < 0.005 else f"{chance:.0%}"
