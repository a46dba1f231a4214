"""A caution for when `--span` leaves out the most extreme value of a record."""

from dataclasses import replace

import numpy as np

from edne.common.cautions import PendingCaution
from edne.common.text_files import printable
from edne.records.record import Record, format_observation
from edne.tabular import Note


def flag_extreme_outside_span(record: Record, span: range, lower: bool, year_start: int | None = None) -> Record:
    """Return the record, with the caution `passed_over` if a value outside the span is beyond all those within it.

    A censored value counts only if it is certainly that extreme: <900 is not known to be large.
    """
    years = record.require_axis("span").require_years(year_start)
    is_within = (years >= span.start) & (years < span.stop)
    if is_within.all() or not is_within.any():
        return record
    sign = -1 if lower else 1
    values = sign * record.values
    censoring = sign * record.censoring
    # Move each value such as >5 just past its bound, so that it ranks above 5.
    values = np.where(censoring > 0, np.nextafter(values, np.inf), values)
    beyond = np.flatnonzero((values > values[is_within].max()) & (censoring >= 0))
    if not len(beyond):
        return record
    index = int(beyond[values[beyond].argmax()])
    value = format_observation(record.values[index], record.censoring[index])
    message = (
        f"--span {span[0]}:{span[-1]} leaves out {value} ({printable(record.date_of(index))}), "
        f"which is {'smaller' if lower else 'larger'} than all the values that remain"
    )
    remedy = "The results ignore that value, so widen the span unless such a value can no longer occur"
    cautions = (*record.pending_cautions, PendingCaution("passed_over", message, remedy, side=sign))
    note = Note(message, covered_by=("passed_over",), side=sign)
    return replace(record, pending_cautions=cautions).with_notes([note])
