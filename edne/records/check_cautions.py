"""Cautions from the tests for independent and identically distributed (i.i.d.) values, and on the unit of time."""

from edne.common.cautions import PendingCaution, append_remedy
from edne.common.formatting import format_p_value
from edne.common.text_files import printable
from edne.records.iid_checks import TRY_CYCLES, IidCheck, is_sorted
from edne.records.sample import Sample
from edne.records.sample_cautions import COUNT_YEARS, JOIN_PEAKS, KEEP_RECENT_YEARS

_MIN_VALUES_FOR_TREND = 6  # Six i.i.d. values are in sorted order by chance only once in 360 records.


def trial_length_caution(sample: Sample) -> PendingCaution | None:
    """Return a caution if a trial is shorter than a year, since a reader may assume that it is a year."""
    if not sample.has_several_a_year:
        return None
    return PendingCaution("trial", f"a trial is one {sample.trial}, not one year", COUNT_YEARS)


def iid_cautions(checks: tuple[IidCheck, ...], sample: Sample) -> list[PendingCaution]:
    """Return a caution for each flagged i.i.d. check, or a single caution if the checks could not be run."""
    if checks[0].p_value is None:
        return [_unchecked_caution(checks[0].finding, sample)]
    cautions: list[PendingCaution] = []
    for check in _flagged_checks(checks):
        finding = check.finding.removesuffix(append_remedy("", TRY_CYCLES))
        message = f"{printable(finding)} ({check.name}, {format_p_value(check.p_value)})"
        if not cautions:
            message += ", so these chances may mislead"
        elif check.direction:
            message = f"another reading is that {message}"
        remedy = _suggest_remedy(check, sample)
        if not remedy and check.name == "cycle":
            remedy = TRY_CYCLES
        cautions.append(PendingCaution(check.name, message, remedy))
    return cautions


def _flagged_checks(checks: tuple[IidCheck, ...]) -> list[IidCheck]:
    """Return the flagged checks in reporting order: shift and drift first, with the more convincing one leading.

    One change often flags both shift and drift, so the second is reported as an alternative explanation.
    """
    changes = [check for check in checks if check.flagged and check.direction]
    changes.sort(key=lambda check: (check.beyond_persistence, check.statistic), reverse=True)
    return changes + [check for check in checks if check.flagged and not check.direction]


def _unchecked_caution(reason: str, sample: Sample) -> PendingCaution:
    """Return the caution for an untested sample: `one_way` if dated values are monotonic, or else `unchecked`."""
    values = sample.record.values
    if sample.record.axis and len(values) >= _MIN_VALUES_FOR_TREND and is_sorted(values) and values[0] != values[-1]:
        verb = "rise" if values[-1] > values[0] else "fall"
        return PendingCaution(
            "one_way",
            f"the values only ever {verb} with time. Unless they were sorted apart from their dates, that is a trend, "
            "and these chances do not hold",
        )
    return PendingCaution("unchecked", f"these chances need independent values, and {reason}")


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
        return f"If several peaks are one event, try a {'lower' if sample.lower else 'higher'} --threshold"
    return JOIN_PEAKS
