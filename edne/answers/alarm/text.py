"""The text output of `alarm`."""

from edne.answers.alarm.backtest import AlarmBacktest, Rule
from edne.answers.alarm.crossings import MAX_INTERPOLATED_GAP
from edne.answers.alarm.model import AlarmForecast
from edne.answers.input_text import describe_record, describe_sampling_interval, format_iso_date, quantity_label
from edne.common.cautions import caution_lines
from edne.common.formatting import format_count, format_observed, format_table
from edne.records.record import Record
from edne.records.timeline import Timeline
from edne.tabular import format_value

_ASSUMPTION = (
    "The model is an autoregression on past values of this series only. It is no substitute for an official forecast."
)
_ROW_LABELS = (
    "crossings predicted",
    "crossings missed",
    "alarms raised",
    "false alarms",
    "median lead time",
    "Brier skill score",
)


def format_text(forecast: AlarmForecast, record: Record, timeline: Timeline) -> list[str]:
    """Return the paragraphs of an alarm's text: the summary, the input, and the backtest's tables."""
    backtest = forecast.backtest
    columns = [_rule_table_column(rule, backtest, timeline.unit) for rule in (backtest.model, backtest.simple)]
    bands = [
        [f"{band.low:.0%} to {band.high:.0%}", f"{band.moments:,}", f"{band.expected:,.1f}", f"{band.observed:,}"]
        for band in backtest.bands
    ]
    return [
        "\n".join([*_describe_forecast(forecast, record, timeline), _ASSUMPTION, *caution_lines(forecast.cautions)]),
        describe_record(record),
        _describe_backtest(forecast),
        format_table([("", "model", "baseline"), *zip(_ROW_LABELS, *columns, strict=True)]),
        "Calibration: how many time steps in the backtest were expected and observed to be followed by a crossing.",
        format_table([["forecast probability", "time steps", "expected", "observed"], *bands]),
    ]


def _describe_forecast(forecast: AlarmForecast, record: Record, timeline: Timeline) -> list[str]:
    """Return sentences that give the probability and the verdict, or explain why there is no forecast."""
    level = format_value(forecast.level)
    side = "below" if forecast.lower else "above"
    last_value = format_observed(forecast.value)
    if record.axis and record.axis.is_complete:
        (last_date,) = record.axis.iso(record.axis.order[-1:])
        last_value += f" at {format_iso_date(last_date)}"
    if forecast.ahead > 1:
        steps = format_count(forecast.ahead, timeline.unit)
    else:
        steps = timeline.unit
    if timeline.unit == "step" and timeline.follows_dates and record.axis:
        steps += f" ({describe_sampling_interval(record.axis)})"
    quantity = quantity_label(record) if record.column else "the series"
    base_rate_sentence = (
        f"The base rate (the average chance of a crossing within that time) is {format_percent(forecast.usual)}."
    )
    if forecast.chance is not None:
        if forecast.alarm:
            verdict = "ALARM: this chance exceeds"
        else:
            verdict = "No alarm: this chance does not exceed"
        return [
            f"The chance that {quantity} will go {side} {level} in the next {steps} is "
            f"{format_percent(forecast.chance, forecast.risk)}. The last value is {last_value}.",
            f"{verdict} the accepted risk of {100 * forecast.risk:.10g}%.",
            base_rate_sentence,
        ]
    if forecast.state == "gap":
        reason = (
            f"The last value of {quantity} is {last_value}, but the model needs the last "
            f"{format_count(forecast.lags, 'time step')} to forecast a crossing of {level}, and they overlap a run of "
            f"more than {MAX_INTERPOLATED_GAP} missing values."
        )
    else:
        reason = f"The last value of {quantity}, {last_value}, is already {side} {level}."
    return [f"No forecast is made for the next {steps}. {reason}", base_rate_sentence]


def _describe_backtest(forecast: AlarmForecast) -> str:
    """Return the sentences that introduce the backtest and give the baseline rule's trigger."""
    backtest = forecast.backtest
    baseline_sentence = (
        "The baseline is a threshold rule. The model raised no alarms, so the baseline was set to raise none."
    )
    if backtest.simple.mark is not None:
        side = "below" if forecast.lower else "above"
        mark = format_observed(backtest.simple.mark)
        baseline_sentence = (
            f"The baseline is a threshold rule that raises an alarm whenever the value is at or {side} {mark}.\n"
            "That threshold keeps its alarm on for about as many time steps as the model's."
        )
    crossings = format_count(backtest.crossings, "crossing")
    introduction = (
        f"Backtest: the model was fitted to the first half of the record and tested on the {crossings} in the second."
    )
    return f"{introduction}\n{baseline_sentence}"


def _rule_table_column(rule: Rule, backtest: AlarmBacktest, unit: str) -> list[str]:
    """Return one rule's cells for the backtest table, in the order of `_ROW_LABELS`."""
    counts = rule.warned, backtest.crossings - rule.warned, rule.alarms, rule.false
    if rule.lead is None:
        lead = "-"
    elif rule.lead == 1:
        lead = f"1 {unit}"
    else:
        lead = f"{rule.lead:g} {unit}s"
    skill = round(rule.skill, 2) + 0  # Adding zero turns -0.0 into 0.0.
    return [*(f"{count:,}" for count in counts), lead, f"{skill:.2f}"]


def format_percent(chance: float, risk: float = 0) -> str:
    """Format a probability as a whole percentage, or as "under 1%" or "over 99%".

    A probability close to `risk` gets one decimal, because rounding could hide which side of the risk it is on.
    """
    if chance < 0.01:
        return "under 1%"
    if chance > 0.99:
        return "over 99%"
    if abs(chance - risk) < 0.005:
        return f"{chance:.1%}"
    return f"{chance:.0%}"
