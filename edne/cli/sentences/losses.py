"""A forecast of losses in plain words."""

from edne.cli.console import chance, counted, figure, p_value, table
from edne.forecasts.losses import LevelChance, Losses, Outlook
from edne.text import printable

_REMOTE = 1e-6  # the grid cannot tell smaller chances
_DOUBTS = {
    "trend": "the number of events a year is changing",
    "dispersion": "the counts vary more from year to year than Poisson's",
    "drift": "the sizes are changing with time, as under inflation",
    "fit": "the log-gamma fits the sizes badly",
}


def in_words(found: Losses) -> str:
    years, coming = found.years, "the next year" if found.future == 1 else f"the next {found.future:,} years"
    left_out = f", and {found.left_out:,} left out" * bool(found.left_out)
    rows = zip(_labels(found), _column(found.record), _column(found.fitted), strict=True)
    paragraphs = [
        *(
            _level(own, fitted, found, coming)
            for own, fitted in zip(found.record.levels, found.fitted.levels, strict=True)
        ),
        f"The worst event, {found.largest:,.15g}, is beaten within {coming} "
        f"with chance {chance(found.largest_beaten, 3)}, whatever the law of the sizes.",
        table([["a year's total", "record's sizes", "fitted sizes"], *rows]),
        f"{printable(found.column or '')}: {counted(found.events, 'event')} of {found.threshold:,.15g} or more in "
        f"{years[0].year} to {years[-1].year}{left_out}. That is {figure(found.rate)} a year.\n"
        "This is a model. It assumes Poisson counts at that steady rate, and losses in one year's money.\n"
        "With the record's sizes no event can beat the largest, so the far tail is too thin. The fitted sizes\n"
        f"are log-gamma (shape {figure(found.fitted.shape)}, scale {figure(found.fitted.scale)}). "
        "The error of the rate and of the fit is not in the answers.",
        _checks(found),
    ]
    return "\n\n".join(paragraphs)


def _level(own: LevelChance, fitted: LevelChance, found: Losses, coming: str) -> str:
    def often(answer: LevelChance) -> str:
        if answer.per_year < _REMOTE:
            return "under 1 in a million"
        return f"{chance(answer.per_year, 3)} (once in {figure(1 / answer.per_year)} years)"

    def within(answer: LevelChance) -> str:
        return chance(answer.at_least_one, 3) if answer.per_year >= _REMOTE else "too small to tell"

    past = sum(year.total > own.level * (1 + 1e-12) for year in found.years)
    sentences = [
        f"The chance that a year's total passes {own.level:,.12g} is {often(own)} with the record's sizes,\n"
        f"and {often(fitted)} with fitted ones. Of the past {len(found.years):,} years, {past:,} did.",
        f"The chance that it does so within {coming} is {within(own)} and {within(fitted)}.",
    ]
    return "\n".join(sentences[: 1 + (found.future > 1)])


def _labels(found: Losses) -> list[str]:
    points = (f"{each.probability:.0%} point" for each in found.record.quantiles)
    return ["mean", "standard deviation", *points, "worst event beaten"]


def _column(outlook: Outlook) -> list[str]:
    moments = ("infinite" if moment is None else figure(moment) for moment in (outlook.mean, outlook.sdev))
    return [*moments, *(figure(each.total) for each in outlook.quantiles), chance(outlook.largest_beaten, 3)]


def _checks(found: Losses) -> str:
    if flagged := [check for check in found.checks if check.flagged]:
        doubts = (f"   {check.name}: {_DOUBTS[check.name]} ({p_value(check.p_value)})" for check in flagged)
        return "\n".join(("WARNING: the record casts doubt on the model. No answer above allows for that.", *doubts))
    return (
        f"The record passes the checks ({', '.join(f'{each.name} {p_value(each.p_value)}' for each in found.checks)})."
    )
