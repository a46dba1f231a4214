"""A forecast of losses in plain words."""

from edne.answers.input_text import describe_record, format_source_rows
from edne.answers.losses.cautions import is_changing
from edne.answers.losses.events import FEWEST_YEARS
from edne.answers.losses.model import AveragedOutlook, LevelChance, LossForecast, Outlook, Year
from edne.common.cautions import caution_lines
from edne.common.formatting import (
    NEGLIGIBLE_PROBABILITY,
    format_count,
    format_model_probability,
    format_number,
    format_observed,
    format_p_value,
    format_probability,
    format_table,
)
from edne.common.text_files import printable
from edne.records.record import Record


def format_text(found: LossForecast, record: Record, levels_were_asked: bool) -> list[str]:
    assert found.averaged
    model = found.averaged
    if levels_were_asked:
        answers = [_level(answer, found) for answer in model.levels]
    else:
        answers = [f"{_worst_year(found)} The model gives {_within(model.levels[0])}."]
    return [
        "\n".join([*answers, _far_points(model), _assumptions(model), *caution_lines(found.cautions)]),
        f"{describe_record(record)}\n{_what_counts(found)}",
        *format_source_rows(found.rows, "largest events"),
        _table(found, model),
        "The last two leave out the fit's error, and are for comparison.",
        _worst_year(found) if levels_were_asked else "",
        _largest_event(found),
        _log_gamma_and_checks(found),
    ]


def _worst_year(found: LossForecast) -> str:
    worst, years = found.worst_year, len(found.years)
    return (
        f"The worst of the {years:,} years was {worst.year}, with a total of {_amount(worst.total)}"
        f"{_in_column(found)}. "
        f"The chance of a worse one within {_coming(found)} is {format_probability(worst.beaten, 3)},\n"
        f"or {found.future:,} in {years + found.future:,}, with no model: only the years must be alike."
    )


def _level(answer: LevelChance, found: LossForecast) -> str:
    sentence = (
        f"The chance that a year's total passes {answer.level:,.12g}{_in_column(found)} is {_yearly(answer, found)}, "
        f"allowing for the fit's own error. {_in_the_past(answer.level, found)}"
    )
    if found.future > 1:
        sentence += f"\nThe chance that it does so within {_coming(found)} is {_within(answer)}."
    return sentence


def _far_points(model: AveragedOutlook) -> str:
    in_10, in_20, in_100 = (format_number(each.total) for each in model.quantiles[-3:])
    return (
        f"A year's total has 1 chance in 10 of passing {in_10}, 1 in 20 of passing {in_20}, and 1 in 100 of passing "
        f"{in_100}.\nThat last, the 99% point, is good only to a factor of two in its chance."
    )


def _assumptions(model: AveragedOutlook) -> str:
    return (
        f"This is a model: the record's sizes up to {_amount(model.tail_from)}, a Pareto tail for the "
        f"{model.tail_events:,} above, and a steady rate. Losses must be in one year's money."
    )


def _yearly(answer: LevelChance, found: LossForecast) -> str:
    """A record that is changing has no return period."""
    if answer.per_year < NEGLIGIBLE_PROBABILITY or is_changing(found.checks):
        return format_model_probability(answer.per_year)
    return f"{format_probability(answer.per_year, 3)} (once in {format_number(1 / answer.per_year)} years)"


def _within(answer: LevelChance) -> str:
    return (
        format_probability(answer.at_least_one, 3)
        if answer.per_year >= NEGLIGIBLE_PROBABILITY
        else "too small a chance to tell"
    )


def _in_the_past(level: float, found: LossForecast) -> str:
    def passing(years: tuple[Year, ...]) -> int:
        return sum(year.total > level * (1 + 1e-12) for year in years)  # a total is a sum, and so is rounded

    past, recent = passing(found.years), found.years[-max(FEWEST_YEARS, len(found.years) // 5) :]
    sentence = f"Of the past {len(found.years):,} years, {past:,} did"
    are_mostly_recent = past > 2 and passing(recent) > past / 2
    is_telling = are_mostly_recent or (past > 0 and is_changing(found.checks))
    if is_telling and len(recent) < len(found.years):
        sentence += f"; of the last {len(recent):,}, {passing(recent):,} did"
    return f"{sentence}."


def _what_counts(found: LossForecast) -> str:
    years = found.years
    sentence = (
        f"The model counts {format_count(found.events, 'event')} of {_amount(found.threshold)} or more in "
        f"{years[0].year} to {years[-1].year}, or {format_number(found.rate)} a year."
    )
    empty = sum(year.count == 0 for year in years)
    if empty:
        sentence += f" {format_count(empty, 'year')} had none."
    if found.left_out:
        sentence += f" It leaves out {format_count(found.left_out, 'row')}."
    return sentence


def _largest_event(found: LossForecast) -> str:
    return (
        f"The largest single event was {_amount(found.largest)}. With no model, the chance of a larger "
        f"one within {_coming(found)} is {format_probability(found.largest_beaten, 3)}."
    )


def _log_gamma_and_checks(found: LossForecast) -> str:
    shape = format_number(found.fitted.shape)
    sentence = f"The log-gamma has a shape of {shape}, and a scale of {format_number(found.fitted.scale)}."
    if passed := [f"{check.name} {format_p_value(check.p_value)}" for check in found.checks if not check.flagged]:
        sentence += f"\nChecks that raise no doubt: {', '.join(passed)}."
    return sentence


def _amount(loss: float) -> str:
    return format_observed(loss, commas=True)


def _in_column(found: LossForecast) -> str:
    """The column's name, which is all that is known of the unit."""
    return f" ({printable(found.column)})" if found.column else ""


def _coming(found: LossForecast) -> str:
    return "the next year" if found.future == 1 else f"the next {found.future:,} years"


def _table(found: LossForecast, model: AveragedOutlook) -> str:
    outlooks: list[AveragedOutlook | Outlook] = [model, found.record, found.fitted]
    rows = [
        ["a year's total", "the answer", "record's sizes", "log-gamma"],
        ["mean", "-", _moment(found.record.mean), _moment(found.fitted.mean)],
        ["standard deviation", "-", _moment(found.record.sdev), _moment(found.fitted.sdev)],
    ]
    for points in zip(*(outlook.quantiles for outlook in outlooks), strict=True):
        rows.append([f"{points[0].probability:.0%} point", *(format_number(each.total) for each in points)])
    for levels in zip(*(outlook.levels for outlook in outlooks), strict=True):
        label = f"chance of passing {_amount(levels[0].level)}"
        rows.append([label, *(format_model_probability(each.per_year) for each in levels)])
    return format_table(rows)


def _moment(moment: float | None) -> str:
    return "infinite" if moment is None else format_number(moment)
