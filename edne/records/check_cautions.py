"""What the four checks, and the length of a trial, give reason to doubt."""

from edne.common.cautions import PendingCaution, append_remedy
from edne.common.formatting import format_p_value
from edne.common.text_files import printable
from edne.records.iid_checks import TRY_CYCLES, IidCheck, is_sorted
from edne.records.sample import Sample
from edne.records.sample_cautions import COUNT_YEARS, JOIN_PEAKS, KEEP_RECENT_YEARS

_FEWEST_FOR_A_TREND = 6  # one sound record in 360 is sorted by chance


def trial_length_caution(sample: Sample) -> PendingCaution | None:
    if not sample.has_several_a_year:
        return None
    return PendingCaution("trial", f"a trial is one {sample.trial}, not one year", COUNT_YEARS)


def iid_cautions(checks: tuple[IidCheck, ...], sample: Sample) -> list[PendingCaution]:
    if checks[0].p_value is None:
        return [_unchecked(checks[0].finding, sample)]
    doubts: list[PendingCaution] = []
    for check in _flagged(checks):
        finding = check.finding.removesuffix(append_remedy("", TRY_CYCLES))
        says = f"{printable(finding)} ({check.name}, {format_p_value(check.p_value)})"
        if not doubts:
            says += ", so these chances may mislead"
        elif check.direction:
            says = f"another reading is that {says}"
        remedy = _remedy(check, sample) or (TRY_CYCLES if check.name == "cycle" else "")
        doubts.append(PendingCaution(check.name, says, remedy))
    return doubts


def _flagged(checks: tuple[IidCheck, ...]) -> list[IidCheck]:
    """One change often flags both shift and drift. The better fit leads, and the other is another reading of it."""
    changes = [check for check in checks if check.flagged and check.direction]
    changes.sort(key=lambda check: (check.beyond_persistence, check.statistic), reverse=True)
    return changes + [check for check in checks if check.flagged and not check.direction]


def _unchecked(excuse: str, sample: Sample) -> PendingCaution:
    values = sample.record.values
    if sample.record.axis and len(values) >= _FEWEST_FOR_A_TREND and is_sorted(values) and values[0] != values[-1]:
        way = "rise" if values[-1] > values[0] else "fall"
        return PendingCaution(
            "one_way",
            f"the values only ever {way} with time. Unless they were sorted apart from their dates, that is a trend, "
            "and these chances do not hold",
        )
    return PendingCaution("unchecked", f"these chances need independent values, and {excuse}")


def _remedy(check: IidCheck, sample: Sample) -> str:
    axis = sample.rows.axis
    if axis is None or sample.has_several_a_year:
        return ""
    if check.direction:
        return KEEP_RECENT_YEARS
    if not sample.peaks or axis.step == "year":  # whose own doubt says to take no peaks
        return ""
    if axis.only_years:
        return f"If several peaks are one event, try a {'lower' if sample.lower else 'higher'} --threshold"
    return JOIN_PEAKS
