"""The text output of `losses`."""

from edne.answers.input_text import describe_record, format_source_rows
from edne.answers.losses.cautions import has_trend
from edne.answers.losses.events import MIN_YEARS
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


def format_text(forecast: LossForecast, record: Record, levels_were_asked: bool) -> list[str]:
    """Return the paragraphs of a loss forecast's text: the summary, the input, and the comparison of models."""
    assert forecast.averaged
    model = forecast.averaged
    if levels_were_asked:
        answers = [_describe_level(estimate, forecast) for estimate in model.levels]
    else:
        answers = [f"{_describe_worst_year(forecast)} The model gives {_format_horizon_probability(model.levels[0])}."]
    return [
        "\n".join(
            [
                *answers,
                _describe_upper_quantiles(model),
                _describe_assumptions(model),
                *caution_lines(forecast.cautions),
            ]
        ),
        f"{describe_record(record)}\n{_describe_counted_events(forecast)}",
        *format_source_rows(forecast.rows, "largest events"),
        _format_comparison_table(forecast, model),
        "The last two leave out the fit's error, and are for comparison.",
        _describe_worst_year(forecast) if levels_were_asked else "",
        _describe_largest_event(forecast),
        _describe_log_gamma_and_checks(forecast),
    ]


def _describe_worst_year(forecast: LossForecast) -> str:
    """Return sentences on the worst past year, and the distribution-free probability of a worse one."""
    worst = forecast.worst_year
    years = len(forecast.years)
    return (
        f"The worst of the {years:,} years was {worst.year}, with a total of {_format_loss(worst.total)}"
        f"{_column_suffix(forecast)}. "
        f"The chance of a worse one within {_format_horizon(forecast)} is {format_probability(worst.beaten, 3)},\n"
        f"or {forecast.future:,} in {years + forecast.future:,}, with no model: only the years must be alike."
    )


def _describe_level(estimate: LevelChance, forecast: LossForecast) -> str:
    """Return sentences on the probability that an annual total exceeds a level, and how often it has done so."""
    annual = _format_annual_probability(estimate, forecast)
    sentence = (
        f"The chance that a year's total passes {estimate.level:,.12g}{_column_suffix(forecast)} is {annual}, "
        f"allowing for the fit's own error. {_describe_past_exceedances(estimate.level, forecast)}"
    )
    if forecast.future > 1:
        probability = _format_horizon_probability(estimate)
        sentence += f"\nThe chance that it does so within {_format_horizon(forecast)} is {probability}."
    return sentence


def _describe_upper_quantiles(model: AveragedOutlook) -> str:
    """Return sentences that give the 90th, 95th and 99th percentiles of the annual total."""
    in_10, in_20, in_100 = (format_number(item.total) for item in model.quantiles[-3:])
    return (
        f"A year's total has 1 chance in 10 of passing {in_10}, 1 in 20 of passing {in_20}, and 1 in 100 of passing "
        f"{in_100}.\nThat last, the 99% point, is good only to a factor of two in its chance."
    )


def _describe_assumptions(model: AveragedOutlook) -> str:
    if model.tail_events == 0:
        return (
            "This is a model: because the largest losses are fixed amounts, it uses only the observed loss sizes, so "
            f"no single loss can exceed the largest observed, {_format_loss(model.tail_from)}.\n"
            "It assumes a constant event rate, and losses that are adjusted for inflation."
        )
    return (
        f"This is a model: the record's sizes up to {_format_loss(model.tail_from)}, a Pareto tail for the "
        f"{model.tail_events:,} above, and a steady rate. Losses must be in one year's money."
    )


def _format_annual_probability(estimate: LevelChance, forecast: LossForecast) -> str:
    """Format a level's annual exceedance probability with its return period.

    The return period is left out if the probability is negligible, or if the record has a trend.
    """
    if estimate.per_year < NEGLIGIBLE_PROBABILITY or has_trend(forecast.checks):
        return format_model_probability(estimate.per_year)
    return f"{format_probability(estimate.per_year, 3)} (once in {format_number(1 / estimate.per_year)} years)"


def _format_horizon_probability(estimate: LevelChance) -> str:
    """Format the probability of at least one exceedance in the future years, or say that it is too small to tell."""
    if estimate.per_year >= NEGLIGIBLE_PROBABILITY:
        return format_probability(estimate.at_least_one, 3)
    return "too small a chance to tell"


def _describe_past_exceedances(level: float, forecast: LossForecast) -> str:
    """Return a sentence that says how many past annual totals exceeded the level.

    It also gives the count for recent years, if most of the exceedances are recent or the record has a trend.
    """

    def count_exceedances(years: tuple[Year, ...]) -> int:
        return sum(year.total > level * (1 + 1e-12) for year in years)  # Allow for rounding error in the total.

    recent_years = forecast.years[-max(MIN_YEARS, len(forecast.years) // 5) :]
    count = count_exceedances(forecast.years)
    recent_count = count_exceedances(recent_years)
    sentence = f"Of the past {len(forecast.years):,} years, {count:,} did"
    are_mostly_recent = count > 2 and recent_count > count / 2
    recent_years_matter = are_mostly_recent or (count > 0 and has_trend(forecast.checks))
    if recent_years_matter and len(recent_years) < len(forecast.years):
        sentence += f"; of the last {len(recent_years):,}, {recent_count:,} did"
    return f"{sentence}."


def _describe_counted_events(forecast: LossForecast) -> str:
    """Return sentences on the events that the model uses, the years with none, and the rows left out."""
    years = forecast.years
    sentence = (
        f"The model counts {format_count(forecast.events, 'event')} of {_format_loss(forecast.threshold)} or more in "
        f"{years[0].year} to {years[-1].year}, or {format_number(forecast.rate)} a year."
    )
    empty = sum(year.count == 0 for year in years)
    if empty:
        sentence += f" {format_count(empty, 'year')} had none."
    if forecast.left_out:
        sentence += f" It leaves out {format_count(forecast.left_out, 'row')}."
    return sentence


def _describe_largest_event(forecast: LossForecast) -> str:
    """Return sentences on the largest single loss, and the distribution-free probability of a larger one."""
    return (
        f"The largest single event was {_format_loss(forecast.largest)}. With no model, the chance of a larger "
        f"one within {_format_horizon(forecast)} is {format_probability(forecast.largest_beaten, 3)}."
    )


def _describe_log_gamma_and_checks(forecast: LossForecast) -> str:
    """Return sentences that give the log-gamma's parameters, and the checks that were not flagged."""
    shape = format_number(forecast.fitted.shape)
    sentence = f"The log-gamma has a shape of {shape}, and a scale of {format_number(forecast.fitted.scale)}."
    if passed := [f"{check.name} {format_p_value(check.p_value)}" for check in forecast.checks if not check.flagged]:
        sentence += f"\nChecks that raise no doubt: {', '.join(passed)}."
    return sentence


def _format_loss(loss: float) -> str:
    return format_observed(loss, commas=True)


def _column_suffix(forecast: LossForecast) -> str:
    """Return the column name in parentheses, or "". It follows an amount, as the only hint of its unit."""
    if forecast.column:
        return f" ({printable(forecast.column)})"
    return ""


def _format_horizon(forecast: LossForecast) -> str:
    """Return "the next year", or a phrase such as "the next 10 years"."""
    if forecast.future == 1:
        return "the next year"
    return f"the next {forecast.future:,} years"


def _format_comparison_table(forecast: LossForecast, model: AveragedOutlook) -> str:
    """Return the table that compares the predictive model with the two compound Poisson models."""
    outlooks: list[AveragedOutlook | Outlook] = [model, forecast.record, forecast.fitted]
    rows = [
        ["a year's total", "the answer", "record's sizes", "log-gamma"],
        ["mean", "-", _format_moment(forecast.record.mean), _format_moment(forecast.fitted.mean)],
        ["standard deviation", "-", _format_moment(forecast.record.sdev), _format_moment(forecast.fitted.sdev)],
    ]
    for quantiles in zip(*(outlook.quantiles for outlook in outlooks), strict=True):
        rows.append([f"{quantiles[0].probability:.0%} point", *(format_number(item.total) for item in quantiles)])
    for levels in zip(*(outlook.levels for outlook in outlooks), strict=True):
        label = f"chance of passing {_format_loss(levels[0].level)}"
        rows.append([label, *(format_model_probability(item.per_year) for item in levels)])
    return format_table(rows)


def _format_moment(moment: float | None) -> str:
    """Format a mean or standard deviation, where None means infinite."""
    if moment is None:
        return "infinite"
    return format_number(moment)
