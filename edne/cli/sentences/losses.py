"""A forecast of losses in plain words. A planner quotes the opening, so that holds every reason for doubt."""

from edne.cli.sentences.source import doubts_of_reading, what_was_read
from edne.cli.sentences.words import chance, counted, figure, p_value, table
from edne.forecasts.coverage import part_years, unlikely_lull
from edne.forecasts.events import FEWEST_EVENTS, FEWEST_YEARS, Events
from edne.forecasts.loss_checks import FEWEST_TO_CLASS, LossCheck
from edne.forecasts.losses import LevelChance, Losses, Outlook, Year
from edne.text import printable

_REMOTE = 1e-6  # the grid cannot tell smaller chances
_TOO_EVEN = 0.9999  # the p-value of the counts' dispersion
_FINDINGS = {
    ("trend", "up"): "the number of events a year is rising, so the true chances may be higher",
    ("trend", "down"): "the number of events a year is falling, so the true chances may be lower",
    ("drift", "up"): "the sizes are rising, as under inflation, so the true chances may be higher",
    ("drift", "down"): "the sizes are falling, so the true chances may be lower",
    ("dispersion", None): "the counts vary more than the model allows, so a bad year may be likelier",
    ("fit", None): "the fitted sizes suit the record badly; try another --threshold",
}


def in_words(found: Losses, events: Events, levels_were_asked: bool) -> str:
    by_level = list(zip(found.record.levels, found.fitted.levels, strict=True))
    if levels_were_asked:
        answers = [*(_level(own, fitted, found) for own, fitted in by_level), _worst_year(found)]
    else:
        answers = [f"{_worst_year(found)}\n{_worst_year_by_the_model(*by_level[0], found)}"]
    rows = zip(_labels(found), _column(found.record), _column(found.fitted), strict=True)
    paragraphs = [
        answers[0],
        "\n".join([*doubts_of_reading(events.record), *_doubts(found), *_doubts_of_coverage(events)]),
        *answers[1:],
        f"{what_was_read(events.record)}\n{_what_counts(found)}",
        table([["a year's total", "record's sizes", "fitted sizes"], *rows]),
        _largest_event(found),
        _model(found),
        f"Checks: {', '.join(f'{check.name} {p_value(check.p_value)}' for check in found.checks)}.",
    ]
    return "\n\n".join(filter(None, paragraphs))


def _worst_year(found: Losses) -> str:
    worst, years = found.worst_year, len(found.years)
    return (
        f"The worst of the {years:,} years was {worst.year}, with a total of {worst.total:,.12g}{_in_column(found)}.\n"
        f"The chance of a worse one within {_coming(found)} is {chance(worst.beaten, 3)}, "
        f"or {found.future:,} in {years + found.future:,}, with no model: only the years must be alike."
    )


def _worst_year_by_the_model(own: LevelChance, fitted: LevelChance, found: Losses) -> str:
    sentence = f"The model gives {_within(own)} with the record's sizes, and {_within(fitted)} with fitted ones."
    if max(own.at_least_one, fitted.at_least_one) < found.worst_year.beaten / 3:
        sentence += "\nBoth are far lower, so the model may miss what made that year."
    return sentence


def _level(own: LevelChance, fitted: LevelChance, found: Losses) -> str:
    sentences = [
        f"The chance that a year's total passes {own.level:,.12g}{_in_column(found)} is {_yearly(own, found)} "
        "with the record's sizes,",
        f"and {_yearly(fitted, found)} with fitted ones. {_in_the_past(own.level, found)}",
    ]
    if found.future > 1:
        sentences.append(f"The chance that it does so within {_coming(found)} is {_within(own)} and {_within(fitted)}.")
    if own.level > found.worst_year.total:
        sentences.append(
            "Beyond the worst year both are extrapolations, and the first allows no event above the largest."
        )
    if own.level < found.threshold:
        sentences.append(f"That is the chance of any event at all, since none under {found.threshold:,.15g} counts.")
    return "\n".join(sentences)


def _yearly(answer: LevelChance, found: Losses) -> str:
    """A record that is changing has no return period."""
    if answer.per_year < _REMOTE:
        return "under 1 in a million"
    if _is_changing(found):
        return chance(answer.per_year, 3)
    return f"{chance(answer.per_year, 3)} (once in {figure(1 / answer.per_year)} years)"


def _within(answer: LevelChance) -> str:
    return chance(answer.at_least_one, 3) if answer.per_year >= _REMOTE else "too small a chance to tell"


def _in_the_past(level: float, found: Losses) -> str:
    def passing(years: tuple[Year, ...]) -> int:
        return sum(year.total > level * (1 + 1e-12) for year in years)  # a total is a sum, and so is rounded

    past, recent = passing(found.years), found.years[-max(FEWEST_YEARS, len(found.years) // 5) :]
    sentence = f"Of the past {len(found.years):,} years, {past:,} did"
    are_mostly_recent = past > 2 and passing(recent) > past / 2
    is_telling = are_mostly_recent or (past > 0 and _is_changing(found))
    if is_telling and len(recent) < len(found.years):
        sentence += f"; of the last {len(recent):,}, {passing(recent):,} did"
    return f"{sentence}."


def _doubts(found: Losses) -> list[str]:
    doubts = [f"Warning: {_finding(check)}." for check in found.checks if check.flagged]
    if _is_changing(found):
        doubts.append(f"No answer here allows for a change. {_advice_on_the_span(found)}")
    dispersion = next(check for check in found.checks if check.name == "dispersion")
    if dispersion.p_value is not None and dispersion.p_value > _TOO_EVEN:
        doubts.append(
            "Warning: the years have much the same number of rows, which events that come at random do not.\n"
            "If each row is a year's or a month's total, the model does not apply: use `edne assess`."
        )
    if found.events < FEWEST_TO_CLASS:
        doubts.append(f"Caution: the model rests on only {found.events} events, too few to check its fit.")
    return doubts


def _doubts_of_coverage(events: Events) -> list[str]:
    doubts = [f"the list seems to cover only part of {year}, which counts as whole" for year in part_years(events)]
    if lull := unlikely_lull(events):
        doubts.append(f"{lull[0]} to {lull[-1]} have no event, and count as calm though the list may not cover them")
    return [f"Caution: {doubt}. See --span." for doubt in doubts]


def _finding(check: LossCheck) -> str:
    return f"{_FINDINGS[check.name, check.direction]} ({check.name}, {p_value(check.p_value)})"


def _is_changing(found: Losses) -> bool:
    return any(check.flagged and check.direction for check in found.checks)


def _advice_on_the_span(found: Losses) -> str:
    """The last third of the record, or as much more as the model needs."""
    for length in range(max(FEWEST_YEARS, len(found.years) // 3), len(found.years)):
        recent = found.years[-length:]
        counts = [year.count for year in recent]
        if sum(counts) >= FEWEST_EVENTS and max(counts) < sum(counts):  # and so not all in one year
            return f"To keep the recent years alone, try --span {recent[0].year}:{recent[-1].year}."
    return "The record is too short for --span to keep the recent years alone."


def _what_counts(found: Losses) -> str:
    years = found.years
    sentence = (
        f"The model counts {counted(found.events, 'event')} of {found.threshold:,.15g} or more in {years[0].year} to "
        f"{years[-1].year}, or {figure(found.rate)} a year."
    )
    empty = sum(year.count == 0 for year in years)
    if empty:
        sentence += f" {counted(empty, 'year')} had none."
    if found.left_out:
        sentence += f" It leaves out {counted(found.left_out, 'row')}."
    return sentence


def _largest_event(found: Losses) -> str:
    return (
        f"The largest single event was {found.largest:,.15g}. The chance of a larger one within {_coming(found)} is\n"
        f"   {chance(found.largest_beaten, 3)} with no model, if only the years are alike;\n"
        f"   {chance(found.fitted.largest_beaten, 3)} with the fitted sizes;\n"
        f"   {chance(found.record.largest_beaten, 3)} with the record's sizes, which hold no larger one."
    )


def _model(found: Losses) -> str:
    return (
        "This is a model. It assumes Poisson counts at a steady rate, and losses in one year's money.\n"
        "With the record's sizes no event can beat the largest, so the far tail is too thin. The fitted sizes\n"
        f"are log-gamma (shape {figure(found.fitted.shape)}, scale {figure(found.fitted.scale)}). "
        "The error of the rate and of the fit is not in the answers."
    )


def _in_column(found: Losses) -> str:
    """Its name is all that is known of the unit."""
    return f" ({printable(found.column)})" if found.column else ""


def _coming(found: Losses) -> str:
    return "the next year" if found.future == 1 else f"the next {found.future:,} years"


def _labels(found: Losses) -> list[str]:
    return ["mean", "standard deviation", *(f"{each.probability:.0%} point" for each in found.record.quantiles)]


def _column(outlook: Outlook) -> list[str]:
    moments = ("infinite" if moment is None else figure(moment) for moment in (outlook.mean, outlook.sdev))
    return [*moments, *(figure(each.total) for each in outlook.quantiles)]
