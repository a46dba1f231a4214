"""Cautions from the tests for independent and identically distributed (i.i.d.) values, and on the unit of time."""

from edne.common.cautions import PendingCaution
from edne.common.formatting import format_p_value
from edne.common.text_files import printable
from edne.records.iid_checks import IidCheck, flagged_changes, is_sorted
from edne.records.sample import Sample
from edne.records.sample_cautions import JOIN_PEAKS, KEEP_RECENT_YEARS

_TRY_CYCLES = "Use `edne cycles` to test whether the cycle is real"
_MIN_VALUES_FOR_TREND = 6  # Six i.i.d. values are in sorted order by chance only once in 360 records.


def trial_length_caution(sample: Sample, remedy: str) -> PendingCaution | None:
    """Return a caution if a trial is shorter than a year, since a reader may assume that it is a year."""
    if not sample.has_several_a_year:
        return None
    return PendingCaution("trial", f"a trial is one {sample.trial}, not one year", remedy)


def iid_cautions(checks: tuple[IidCheck, ...], sample: Sample) -> list[PendingCaution]:
    """Return a caution for each flagged i.i.d. check, or a single caution if the checks could not be run."""
    if checks[0].p_value is None:
        return [_unchecked_caution(checks[0].finding, sample)]
    cautions: list[PendingCaution] = []
    other_checks = [check for check in checks if check.flagged and not check.direction]
    for check in flagged_changes(checks) + other_checks:
        message = f"the {check.name} test ({format_p_value(check.p_value)}) finds that {printable(check.finding)}"
        if not cautions:
            message += ". The results may therefore be misleading"
        remedy = _suggest_remedy(check, sample)
        if not remedy and check.name == "cycle":
            remedy = _TRY_CYCLES
        cautions.append(PendingCaution(check.name, message, remedy))
    return cautions


def _unchecked_caution(reason: str, sample: Sample) -> PendingCaution:
    """Return the caution for an untested sample: `one_way` if dated values are monotonic, or else `unchecked`."""
    values = sample.record.values
    if sample.record.axis and len(values) >= _MIN_VALUES_FOR_TREND and is_sorted(values) and values[0] != values[-1]:
        verb = "rise" if values[-1] > values[0] else "fall"
        return PendingCaution(
            "one_way",
            f"the values only ever {verb} with time. Unless they were sorted separately from their dates, this is a "
            "trend, and the results are not valid",
        )
    return PendingCaution("unchecked", f"the assumption of independence was not tested, because {reason}")


def _suggest_remedy(check: IidCheck, sample: Sample) -> str:
    """Return advice on which option to change after a check is flagged, or "" if no option would help."""
    axis = sample.rows.axis
    if axis is None or sample.has_several_a_year:
        return ""
    if check.direction:
        return KEEP_RECENT_YEARS
    if not sample.peaks or axis.step == "year":  # For yearly data, the `yearly` caution advises against peaks.
        return ""
    if axis.only_years:
        return f"If several peaks belong to one event, try a {'lower' if sample.lower else 'higher'} --threshold"
    return JOIN_PEAKS
