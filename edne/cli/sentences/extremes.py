"""A fitted extreme-value law in plain words, kept apart from the answers that assume none."""

from edne.assessment import Assessment
from edne.cli.console import chance, counted, figure, table
from edne.forecasts.extremes import FAR, SHORT, Extrapolation, FittedAnswer
from edne.tabular.cells import value_text

_WARNINGS = {
    "short": f"The record is short: with fewer than {SHORT} measured values, the fit is uncertain.",
    "far": f"A period over {FAR} times the record's length reaches far beyond what was seen.",
    "bounded": "The fitted law is sharply bounded (shape below -0.5), where the intervals lose their theory.",
    "heavy": "The fitted tail is so heavy (shape above 0.5) that its variance is infinite.",
    "negative": "A return level is negative, though no observation is.",
}


def trials_in(assessment: Assessment) -> str:
    return counted(assessment.future, f"future {assessment.unit}")


def fitted_paragraphs(fitted: Extrapolation, assessment: Assessment) -> list[str]:
    def shown(level: float | None) -> str:
        return "unbounded" if level is None else figure(level, fitted.scale)

    law, shape = ("GEV", f", shape {fitted.shape:.3f}") if fitted.model == "gev" else ("Gumbel", "")
    rows = [[f"{each.period:,.10g}", *map(shown, (each.level, each.low, each.high))] for each in fitted.return_levels]
    warnings = [_WARNINGS[word] for word in fitted.warnings]
    if any(check.flagged for check in assessment.checks):
        warnings.append("A check is flagged, which undermines this fit too.")
    paragraphs = [
        f"FITTED MODEL. What follows assumes a {law} law; the answers above assume none.\n"
        f"Location {shown(fitted.location)}, scale {figure(fitted.scale)}{shape}. "
        "The return levels, with their 95% intervals:",
        table([[f"once in ({assessment.unit}s)", "level", "low", "high"], *rows]),
        "\n".join(_answer(answer, assessment) for answer in fitted.levels),
        "\n".join(f"Warning: {warning}" for warning in warnings),
    ]
    return list(filter(None, paragraphs))


def _answer(answer: FittedAnswer, assessment: Assessment) -> str:
    event = f"no value {'below' if assessment.lower else 'above'} {value_text(answer.level)} in {trials_in(assessment)}"
    period = answer.return_period
    ending = f"its return period is {figure(period)} {assessment.unit}s" if period else "the law never reaches it"
    return f"By this law, the chance of {event} is {chance(answer.none_exceed, 3)}, and {ending}."
