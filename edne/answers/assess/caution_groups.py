"""Reduce an assessment's cautions to one for each cause, for the summary and the chart.

The result's `cautions` field keeps them all. Only `trial`, `every_value` and the four i.i.d. tests are ever merged.
"""

from collections.abc import Sequence

from edne.common.cautions import PendingCaution
from edne.records.iid_checks import IidReport, flagged_changes
from edne.records.sample import Sample


def one_caution_per_cause(cautions: Sequence[PendingCaution], iid: IidReport, sample: Sample) -> list[PendingCaution]:
    """Return the cautions in their original order, with those that share a cause replaced by one.

    Two causes raise several cautions:

    - One change in level fails both the shift and the drift test, and often the runs and cycle tests too. The more
      convincing of shift and drift stands for them all.
    - Daily or monthly values are not annual extremes, and are usually autocorrelated or seasonal. That also fails the
      shift and drift tests. A change that is significant after allowing for autocorrelation keeps its own caution.
    """
    changes = flagged_changes(iid.checks)
    merged = {check.name for check in changes[1:]} | iid.explained_by_change
    if not sample.has_several_a_year:
        return [caution for caution in cautions if caution.name not in merged]

    dependence = {check.name for check in iid.checks if check.flagged and not check.direction} - merged
    merged |= {*dependence, "every_value"}
    if dependence and not any(check.beyond_persistence for check in changes):
        merged |= {check.name for check in changes}
    is_fitted = any(caution.name == "every_value" for caution in cautions)
    kept = []
    for caution in cautions:
        if caution.name == "trial":
            message = _sub_annual_message(sample.trial, is_dependent=bool(dependence), is_fitted=is_fitted)
            kept.append(caution._replace(message=message))
        elif caution.name not in merged:
            kept.append(caution)
    return kept


def _sub_annual_message(trial: str, is_dependent: bool, is_fitted: bool) -> str:
    """Return the message of the one caution about analysing values that come several times a year."""
    message = f"a trial is one {trial}, not one year"
    if is_dependent:
        message += f", and the tests show that the {trial}s are not independent, so the results may be misleading"
    if is_fitted:
        message += ". The distribution is meant for extremes, but was fitted to every value"
    return message
