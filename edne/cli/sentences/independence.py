"""The checks of an assessment in plain words: briefly for its opening, and in full."""

from edne.cli.sentences.words import p_value
from edne.records.checks import Check, is_sorted
from edne.records.sample import Sample
from edne.text import printable

_FEWEST_FOR_A_TREND = 6  # one sound record in 360 is sorted by chance


def cautions_from(checks: tuple[Check, ...], sample: Sample) -> list[str]:
    flagged = _flagged(checks)
    if not flagged:
        return _caution_if_unchecked(checks, sample)
    names = ", ".join(check.name for check in flagged)
    leading = flagged[0]
    cycles = [check for check in flagged[1:] if check.name == "cycle"]  # one may pass for a change that leads
    sentences = [f"Caution: {printable(check.finding)}." for check in (leading, *cycles)]
    sentences.append(f"The checks flag this record ({names}), so these chances may mislead.")
    if leading.direction and sample.record.axis and not sample.has_several_a_year:
        sentences.append("If it has changed, keep the recent years with --span FIRST:LAST.")
    if sample.peaks:
        sentences.append(_remedy_for_peaks(sample))
    return sentences


def checks_paragraph(checks: tuple[Check, ...]) -> str:
    if checks[0].p_value is None:
        return f"Independence was not checked: {checks[0].finding}."
    flagged = _flagged(checks)
    if not flagged:
        results = ", ".join(f"{check.name} {p_value(check.p_value)}" for check in checks)
        return f"The record passes the checks for independence ({results})."

    lines = ["WARNING: these answers need independent values from one population, and this record casts doubt on that."]
    for check in flagged:
        finding = printable(check.finding)
        if check.direction and check is not flagged[0]:
            finding = f"another reading is that {finding}"
        lines.append(f"   {check.name}: {finding} ({p_value(check.p_value)})")
    return "\n".join(lines)


def _flagged(checks: tuple[Check, ...]) -> list[Check]:
    """One change often flags both shift and drift. The better fit leads, and the other is another reading of it."""
    changes = [check for check in checks if check.flagged and check.direction]
    changes.sort(key=lambda check: (check.beyond_persistence, check.statistic), reverse=True)
    return changes + [check for check in checks if check.flagged and not check.direction]


def _caution_if_unchecked(checks: tuple[Check, ...], sample: Sample) -> list[str]:
    values = sample.record.values
    if checks[0].p_value is not None:
        return []
    if sample.record.axis and len(values) >= _FEWEST_FOR_A_TREND and is_sorted(values) and values[0] != values[-1]:
        way = "rise" if values[-1] > values[0] else "fall"
        return [
            f"Caution: the values only ever {way} with time. Unless they were sorted apart from their dates, that is a "
            "trend, and these chances do not hold."
        ]
    return [f"Caution: these chances need independent values, and {checks[0].finding}."]


def _remedy_for_peaks(sample: Sample) -> str:
    threshold = f"a {'lower' if sample.lower else 'higher'} --threshold"
    if sample.rows.axis and sample.rows.axis.only_years:
        return f"If the peaks are not separate events, try {threshold}."
    return f"If the peaks are not separate events, try a larger --apart or {threshold}."
