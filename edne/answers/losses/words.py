"""A forecast of losses in plain words."""

from edne.answers.losses.doubts import is_changing
from edne.answers.losses.events import FEWEST_YEARS
from edne.answers.losses.model import LevelChance, LossForecast, Outlook, Year
from edne.answers.reading import rows_shown, what_was_read
from edne.cautions import caution_lines
from edne.records.record import Record
from edne.text import printable
from edne.words import REMOTE, chance, counted, figure, p_value, small_chance, table

_ASSUMPTIONS = [
    "This is a model, but for the chances that need none. It assumes Poisson counts at a steady rate, and losses in "
    "one year's money.",
    "It leaves out the error of the rate and of the fit. With the record's sizes no event can beat the largest, so the "
    "far tail is too thin.",
]


def in_words(found: LossForecast, record: Record, levels_were_asked: bool) -> list[str]:
    by_level = list(zip(found.record.levels, found.fitted.levels, strict=True))
    if levels_were_asked:
        answers = [_level(own, fitted, found) for own, fitted in by_level]
    else:
        answers = [_worst_year(found), _worst_year_by_the_model(*by_level[0])]
    rows = zip(_labels(found), _column(found.record), _column(found.fitted), strict=True)
    return [
        "\n".join([*answers, *_ASSUMPTIONS, *caution_lines(found.cautions)]),
        f"{what_was_read(record)}\n{_what_counts(found)}",
        *rows_shown(found.rows, "largest events"),
        table([["a year's total", "record's sizes", "fitted sizes"], *rows]),
        _worst_year(found) if levels_were_asked else "",
        _largest_event(found),
        _model(found),
    ]


def _worst_year(found: LossForecast) -> str:
    worst, years = found.worst_year, len(found.years)
    return (
        f"The worst of the {years:,} years was {worst.year}, with a total of {worst.total:,.12g}{_in_column(found)}. "
        f"The chance of a worse one within {_coming(found)} is {chance(worst.beaten, 3)},\n"
        f"or {found.future:,} in {years + found.future:,}, with no model: only the years must be alike."
    )


def _worst_year_by_the_model(own: LevelChance, fitted: LevelChance) -> str:
    return f"The model gives {_within(own)} with the record's sizes, and {_within(fitted)} with fitted ones."


def _level(own: LevelChance, fitted: LevelChance, found: LossForecast) -> str:
    sentences = [
        f"The chance that a year's total passes {own.level:,.12g}{_in_column(found)} is {_yearly(own, found)} "
        "with the record's sizes,",
        f"and {_yearly(fitted, found)} with fitted ones. {_in_the_past(own.level, found)}",
    ]
    if found.future > 1:
        sentences.append(f"The chance that it does so within {_coming(found)} is {_within(own)} and {_within(fitted)}.")
    return "\n".join(sentences)


def _yearly(answer: LevelChance, found: LossForecast) -> str:
    """A record that is changing has no return period."""
    if answer.per_year < REMOTE or is_changing(found.checks):
        return small_chance(answer.per_year)
    return f"{chance(answer.per_year, 3)} (once in {figure(1 / answer.per_year)} years)"


def _within(answer: LevelChance) -> str:
    return chance(answer.at_least_one, 3) if answer.per_year >= REMOTE else "too small a chance to tell"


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
        f"The model counts {counted(found.events, 'event')} of {found.threshold:,.15g} or more in {years[0].year} to "
        f"{years[-1].year}, or {figure(found.rate)} a year."
    )
    empty = sum(year.count == 0 for year in years)
    if empty:
        sentence += f" {counted(empty, 'year')} had none."
    if found.left_out:
        sentence += f" It leaves out {counted(found.left_out, 'row')}."
    return sentence


def _largest_event(found: LossForecast) -> str:
    return (
        f"The largest single event was {found.largest:,.15g}. The chance of a larger one within {_coming(found)} is\n"
        f"   {chance(found.largest_beaten, 3)} with no model, if only the years are alike;\n"
        f"   {chance(found.fitted.largest_beaten, 3)} with the fitted sizes;\n"
        f"   {chance(found.record.largest_beaten, 3)} with the record's sizes, which hold no larger one."
    )


def _model(found: LossForecast) -> str:
    sentence = (
        f"The fitted sizes are log-gamma (shape {figure(found.fitted.shape)}, scale {figure(found.fitted.scale)})."
    )
    if passed := [f"{check.name} {p_value(check.p_value)}" for check in found.checks if not check.flagged]:
        sentence += f"\nChecks that raise no doubt: {', '.join(passed)}."
    return sentence


def _in_column(found: LossForecast) -> str:
    """The column's name, which is all that is known of the unit."""
    return f" ({printable(found.column)})" if found.column else ""


def _coming(found: LossForecast) -> str:
    return "the next year" if found.future == 1 else f"the next {found.future:,} years"


def _labels(found: LossForecast) -> list[str]:
    return ["mean", "standard deviation", *(f"{each.probability:.0%} point" for each in found.record.quantiles)]


def _column(outlook: Outlook) -> list[str]:
    moments = ("infinite" if moment is None else figure(moment) for moment in (outlook.mean, outlook.sdev))
    return [*moments, *(figure(each.total) for each in outlook.quantiles)]
