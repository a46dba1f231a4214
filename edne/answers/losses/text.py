"""The text output of `losses`."""

from collections.abc import Sequence

from edne.answers.input_text import describe_record, format_source_rows, quantity_label
from edne.answers.losses.cautions import LOG_GAMMA_CAUTIONS, has_trend, summary_caution_names
from edne.answers.losses.events import MIN_YEARS, Events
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
from edne.records.record import Record

_ROUNDING_ERROR = 1e-12  # The relative error that is allowed for in an annual total.
_CHECK_DESCRIPTIONS = {
    "trend": "a trend in the number of events per year",
    "dispersion": "annual counts that vary more than Poisson counts",
    "drift": "a trend in the sizes of the losses",
    "fit": "a poor fit of the log-gamma distribution",
}


def format_text(
    forecast: LossForecast, events: Events, levels_were_asked: bool, log_gamma_notes: Sequence[str]
) -> list[str]:
    """Return the paragraphs of a loss forecast's text: the summary, the input, the comparison of models and the checks.

    `log_gamma_notes` concern only the log-gamma column, and are printed under the table.
    """
    assert forecast.averaged
    model = forecast.averaged
    worst_year = _describe_worst_year(forecast, events.record)
    if levels_were_asked:
        answers = [_describe_level(estimate, forecast, events.record) for estimate in model.levels]
    else:
        probability = _format_horizon_probability(model.levels[0])
        answers = [f"{worst_year} Under the fitted model, the chance is {probability}."]
    in_summary = summary_caution_names(forecast.cautions)
    summary = [
        *answers,
        _describe_upper_quantiles(model),
        _describe_assumptions(model),
        *caution_lines(caution for caution in forecast.cautions if caution.name in in_summary),
    ]
    return [
        "\n".join(summary),
        f"{describe_record(events.record)}\n{_describe_counted_events(forecast)}",
        *format_source_rows(forecast.rows, "largest events"),
        _format_comparison_table(forecast, model),
        _explain_comparison_table(forecast, log_gamma_notes),
        worst_year if levels_were_asked else "",
        _describe_largest_event(forecast, events),
        _format_checks(forecast),
    ]


def _describe_worst_year(forecast: LossForecast, record: Record) -> str:
    """Return sentences on the worst past year, and the distribution-free probability of a worse one."""
    worst = forecast.worst_year
    years = len(forecast.years)
    is_tied = sum(year.total >= worst.total * (1 - _ROUNDING_ERROR) for year in forecast.years) > 1
    return (
        f"The worst of the {years:,} years was {worst.year}, when {_name_annual_total(record)} was "
        f"{_format_loss(worst.total)}.\n"
        f"The chance that this total is exceeded in {_format_horizon(forecast)} is "
        f"{_format_record_probability(worst.beaten, is_tied)} ({forecast.future:,} in {years + forecast.future:,}).\n"
        "This distribution-free estimate assumes only that the years are independent and identically distributed."
    )


def _describe_level(estimate: LevelChance, forecast: LossForecast, record: Record) -> str:
    """Return sentences on the probability that an annual total exceeds a level, and how often it has done so."""
    sentence = (
        f"The chance that {_name_annual_total(record)} exceeds {estimate.level:,.12g} in any one year is "
        f"{_format_annual_probability(estimate, forecast)}. {_describe_past_exceedances(estimate.level, forecast)}"
    )
    if forecast.future > 1:
        probability = _format_horizon_probability(estimate)
        sentence += f"\nThe chance that it is exceeded at least once in {_format_horizon(forecast)} is {probability}."
    return sentence


def _describe_upper_quantiles(model: AveragedOutlook) -> str:
    """Return sentences that give the 90th, 95th and 99th percentiles of the annual total."""
    at_90, at_95, at_99 = (format_number(item.total) for item in model.quantiles[-3:])
    sentence = f"The 90th percentile of the annual total is {at_90}, the 95th is {at_95} and the 99th is {at_99}."
    if model.quantiles[-1].total > 0:
        sentence += "\nThe 99th percentile is uncertain: "
        sentence += "as a rule of thumb, its true exceedance probability may be between 0.5% and 2%."
    return sentence


def _describe_assumptions(model: AveragedOutlook) -> str:
    """Return sentences that say what the model is and what it assumes."""
    tail_from = _format_loss(model.tail_from)
    if model.tail_events == 0:
        severity = (
            "only the observed loss sizes, because the largest are fixed amounts. In this model, no single loss can "
            f"exceed the largest observed, {tail_from}"
        )
    else:
        severity = (
            f"the observed loss sizes up to {tail_from}, and a generalised Pareto distribution fitted to the "
            f"{format_count(model.tail_events, 'event')} above that"
        )
    return (
        f"This is a model-based estimate, which uses {severity}.\n"
        "It includes parameter uncertainty, and assumes that the event rate is constant and that the losses have been "
        "adjusted for inflation."
    )


def _format_annual_probability(estimate: LevelChance, forecast: LossForecast) -> str:
    """Format a level's annual exceedance probability with its return period.

    The return period is left out if the probability is negligible, or if the record has a trend.
    """
    if estimate.per_year < NEGLIGIBLE_PROBABILITY or has_trend(forecast.checks):
        return format_model_probability(estimate.per_year)
    return_period = format_number(1 / estimate.per_year)
    return f"{format_probability(estimate.per_year, 3)} (a return period of {return_period} years)"


def _format_horizon_probability(estimate: LevelChance) -> str:
    """Format the probability of at least one exceedance in the future years, or say that it is too small to tell."""
    if estimate.per_year >= NEGLIGIBLE_PROBABILITY:
        return format_probability(estimate.at_least_one, 3)
    return "too small to estimate"


def _describe_past_exceedances(level: float, forecast: LossForecast) -> str:
    """Return a sentence that says how many past annual totals exceeded the level.

    It also gives the count for recent years, if most of the exceedances are recent or the record has a trend.
    """

    def count_exceedances(years: tuple[Year, ...]) -> int:
        return sum(year.total > level * (1 + _ROUNDING_ERROR) for year in years)

    recent_years = forecast.years[-max(MIN_YEARS, len(forecast.years) // 5) :]
    count = count_exceedances(forecast.years)
    recent_count = count_exceedances(recent_years)
    sentence = f"That level was exceeded in {count:,} of the {len(forecast.years):,} years on record"
    are_mostly_recent = count > 2 and recent_count > count / 2
    recent_years_matter = are_mostly_recent or (count > 0 and has_trend(forecast.checks))
    if recent_years_matter and len(recent_years) < len(forecast.years):
        sentence += f", and in {recent_count:,} of the last {len(recent_years):,}"
    return f"{sentence}."


def _describe_counted_events(forecast: LossForecast) -> str:
    """Return sentences on the events that the model uses, the years with none, and the rows left out."""
    years = forecast.years
    sentence = (
        f"The model uses {format_count(forecast.events, 'event')} with a loss of {_format_loss(forecast.threshold)} or "
        f"more from {years[0].year} to {years[-1].year}, an average of {format_number(forecast.rate)} per year."
    )
    empty = sum(year.count == 0 for year in years)
    if empty:
        sentence += f" No event occurred in {empty:,} of those years."
    if forecast.left_out:
        sentence += (
            f"\nIt excludes {format_count(forecast.left_out, 'row')} with a smaller loss or a date outside that period."
        )
    return sentence


def _describe_largest_event(forecast: LossForecast, events: Events) -> str:
    """Return sentences on the largest single loss, and the distribution-free probability of a larger one."""
    is_tied = int((events.sizes == forecast.largest).sum()) > 1
    return (
        f"The largest single loss was {_format_loss(forecast.largest)}. The distribution-free chance of a larger one "
        f"in {_format_horizon(forecast)} is {_format_record_probability(forecast.largest_beaten, is_tied)}."
    )


def _format_record_probability(probability: float, is_tied: bool) -> str:
    """Format the distribution-free probability of a new record, which is only an upper bound if there are ties."""
    text = format_probability(probability, 3)
    return f"at most {text}" if is_tied else text


def _explain_comparison_table(forecast: LossForecast, log_gamma_notes: Sequence[str]) -> str:
    """Return the lines under the table: what its columns are, and the cautions and notes on the log-gamma column."""
    shape = format_number(forecast.fitted.shape)
    scale = format_number(forecast.fitted.scale)
    lines = [
        "The summary uses the predictive model. The other two columns are compound Poisson models that ignore "
        "parameter uncertainty, and are for comparison only.",
        "One draws each loss from the observed sizes. The other fits a gamma distribution to log(loss / threshold), "
        f"with shape {shape} and scale {scale}.",
        *caution_lines(caution for caution in forecast.cautions if caution.name in LOG_GAMMA_CAUTIONS),
        *(f"Note: {note}." for note in log_gamma_notes),
    ]
    return "\n".join(lines)


def _format_checks(forecast: LossForecast) -> str:
    """Return a table of the four checks, with the p-value and the outcome of each."""
    rows = [["check", "tests for", "result"]]
    for check in forecast.checks:
        if check.p_value is None:
            outcome = "not tested (too few events)"
        else:
            outcome = f"{'detected' if check.flagged else 'not detected'} ({format_p_value(check.p_value)})"
        rows.append([check.name, _CHECK_DESCRIPTIONS[check.name], outcome])
    return format_table(rows, right_aligned=0)


def _format_loss(loss: float) -> str:
    return format_observed(loss, commas=True)


def _name_annual_total(record: Record) -> str:
    """Return a phrase such as 'the annual total of "cost"'. The column's name may be the only hint of its unit."""
    if record.column is None:
        return "the annual total"
    return f"the annual total of {quantity_label(record)}"


def _format_horizon(forecast: LossForecast) -> str:
    """Return "the next year", or a phrase such as "the next 10 years"."""
    if forecast.future == 1:
        return "the next year"
    return f"the next {forecast.future:,} years"


def _format_comparison_table(forecast: LossForecast, model: AveragedOutlook) -> str:
    """Return the table that compares the predictive model with the two compound Poisson models."""
    outlooks: list[AveragedOutlook | Outlook] = [model, forecast.record, forecast.fitted]
    rows = [
        ["annual total", "predictive model", "observed sizes", "log-gamma sizes"],
        ["mean", "-", _format_moment(forecast.record.mean), _format_moment(forecast.fitted.mean)],
        ["standard deviation", "-", _format_moment(forecast.record.sdev), _format_moment(forecast.fitted.sdev)],
    ]
    for quantiles in zip(*(outlook.quantiles for outlook in outlooks), strict=True):
        label = f"{100 * quantiles[0].probability:.0f}th percentile"
        rows.append([label, *(format_number(item.total) for item in quantiles)])
    for levels in zip(*(outlook.levels for outlook in outlooks), strict=True):
        label = f"chance of exceeding {_format_loss(levels[0].level)}"
        rows.append([label, *(format_model_probability(item.per_year) for item in levels)])
    return format_table(rows)


def _format_moment(moment: float | None) -> str:
    """Format a mean or standard deviation, where None means infinite."""
    if moment is None:
        return "infinite"
    return format_number(moment)
