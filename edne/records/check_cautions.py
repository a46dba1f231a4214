"""What the four checks, and the length of a trial, give reason to doubt."""

from edne.common.cautions import Doubt, with_remedy
from edne.common.formatting import p_value
from edne.common.text_files import printable
from edne.records.iid_checks import TRY_CYCLES, Check, is_sorted
from edne.records.sample import Sample
from edne.records.sample_cautions import COUNT_YEARS, JOIN_PEAKS, KEEP_RECENT_YEARS

_FEWEST_FOR_A_TREND = 6  # one sound record in 360 is sorted by chance


def doubt_of_trials(sample: Sample) -> Doubt | None:
    if not sample.has_several_a_year:
        return None
    return Doubt("trial", f"a trial is one {sample.trial}, not one year", COUNT_YEARS)


def doubts_of_checks(checks: tuple[Check, ...], sample: Sample) -> list[Doubt]:
    if checks[0].p_value is None:
        return [_unchecked(checks[0].finding, sample)]
    doubts: list[Doubt] = []
    for check in _flagged(checks):
        finding = check.finding.removesuffix(with_remedy("", TRY_CYCLES))
        says = f"{printable(finding)} ({check.name}, {p_value(check.p_value)})"
        if not doubts:
            says += ", so these chances may mislead"
        elif check.direction:
            says = f"another reading is that {says}"
        remedy = _remedy(check, sample) or (TRY_CYCLES if check.name == "cycle" else "")
        doubts.append(Doubt(check.name, says, remedy))
    return doubts


def _flagged(checks: tuple[Check, ...]) -> list[Check]:
    """One change often flags both shift and drift. The better fit leads, and the other is another reading of it."""
    changes = [check for check in checks if check.flagged and check.direction]
    changes.sort(key=lambda check: (check.beyond_persistence, check.statistic), reverse=True)
    return changes + [check for check in checks if check.flagged and not check.direction]


def _unchecked(excuse: str, sample: Sample) -> Doubt:
    values = sample.record.values
    if sample.record.axis and len(values) >= _FEWEST_FOR_A_TREND and is_sorted(values) and values[0] != values[-1]:
        way = "rise" if values[-1] > values[0] else "fall"
        return Doubt(
            "one_way",
            f"the values only ever {way} with time. Unless they were sorted apart from their dates, that is a trend, "
            "and these chances do not hold",
        )
    return Doubt("unchecked", f"these chances need independent values, and {excuse}")


def _remedy(check: Check, sample: Sample) -> str:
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
