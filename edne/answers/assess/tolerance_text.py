"""The sentences that give a tolerance limit, or explain why there is none."""

import math
from decimal import ROUND_FLOOR, Decimal

from edne.answers.assess.model import Findings
from edne.answers.assess.phrases import format_record_length, plural_trial_noun
from edne.common.formatting import format_count, format_observed, format_probability, nth_largest
from edne.records.design import ToleranceLimit, ToleranceShortfall
from edne.records.sample import Sample

_FIT_HAS_NO_EFFECT = "A tolerance limit is always distribution-free, so fitting a distribution does not affect it."


def describe_tolerance_limit(
    limit: ToleranceLimit, shortfall: ToleranceShortfall | None, findings: Findings, sample: Sample
) -> list[str]:
    """Return sentences that give the tolerance limit, rounded to the safe side, or explain why there is none."""
    share = f"{100 * limit.coverage:.15g}% of all {plural_trial_noun(sample)}"
    if shortfall:
        return [*_describe_shortfall(shortfall, limit, share, sample), _FIT_HAS_NO_EFFECT]
    assert limit.level is not None
    assert limit.rank is not None
    assert limit.confidence is not None
    needed = format_record_length(limit.needed_past, sample)
    side = "above" if findings.lower else "below"
    position = f"the {nth_largest(limit.rank, findings.lower)} of {format_count(findings.observations, 'value')}"
    if findings.censored:
        position += f", with each censored value ranked as {'low' if findings.lower else 'high'} as it could be"
    lines = [
        f"The tolerance limit is {format_observed(limit.level, sample.sign)}: at least {share} are at or {side} it, "
        f"with a confidence of {format_probability(limit.confidence, 3)}.",
        f"The limit is {position}. This coverage and confidence need a record of at least {needed}.",
    ]
    if findings.extrapolation:
        lines.append(_FIT_HAS_NO_EFFECT)
    return lines


def _describe_shortfall(shortfall: ToleranceShortfall, limit: ToleranceLimit, share: str, sample: Sample) -> list[str]:
    """Return sentences on why there is no tolerance limit, and on the coverage that the sample does achieve."""
    extreme = "smallest" if sample.lower else "largest"
    bound = "lower bound" if sample.lower else "upper bound"
    lines = [f"There is no tolerance limit that covers {share} with {100 * shortfall.confidence:.15g}% confidence."]
    if shortfall.required_rank:
        verb = "has" if shortfall.unbounded_count == 1 else "have"
        lines.append(
            f"The limit would be the {nth_largest(shortfall.required_rank, sample.lower)} value, "
            f"but {format_count(shortfall.unbounded_count, 'censored value')} {verb} no {bound}."
        )
    else:
        needed = format_record_length(limit.needed_past, sample)
        lines.append(f"Such a limit would need a record of at least {needed}.")
    if shortfall.level is not None:
        subject = f"The {extreme} value"
        if shortfall.unbounded_count:
            subject += f" with a known {bound}"
        lines.append(
            f"{subject}, {format_observed(shortfall.level, sample.sign)}, covers at least "
            f"{_format_percentage_down(shortfall.coverage)} of all {plural_trial_noun(sample)} with that confidence."
        )
    return lines


def _format_percentage_down(share: float) -> str:
    """Format a share as a percentage, rounded down, with enough decimals to tell it from both 0% and 100%."""
    distance = 100 * min(share, 1 - share)
    if distance <= 0:
        return f"{share:.0%}"
    decimals = max(1, 1 - math.floor(math.log10(distance)))
    percentage = Decimal(f"{100 * share:.14g}").quantize(Decimal(f"1e-{decimals}"), ROUND_FLOOR)
    return f"{percentage:f}%"
