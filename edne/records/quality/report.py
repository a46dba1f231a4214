"""Run the data-quality tests that suit an analysis, and report each fault once, as a caution and a note.

One faulty value can fail several tests. The tests therefore run in a fixed order, and a later test is silent about a
value that an earlier one, or the caution about a missing-value code, has already quoted.
"""

from dataclasses import replace

import numpy as np

from edne.common.arrays import Indices
from edne.common.cautions import PendingCaution
from edne.common.formatting import join_with_and
from edne.common.text_files import join_first
from edne.records.annual import MIN_COVERAGE
from edne.records.quality.flat_lines import find_constant_years, find_flat_run
from edne.records.quality.outliers import (
    DISTANCE_RATIO,
    find_outliers,
    find_outliers_among_extremes,
    find_outliers_in_tail,
)
from edne.records.quality.series import OrderedSeries, ordered_series
from edne.records.quality.spikes import find_spike
from edne.records.record import Record, format_observation
from edne.records.sample import Sample
from edne.tabular import MEASURED, Note, format_value

_MAX_YEARS_LISTED = 5


def report_sample_quality(sample: Sample) -> tuple[list[Note], list[PendingCaution]]:
    """Return the notes and cautions about faults in the tail that is being analysed."""
    report = _Report(sample.rows)
    report.add_outliers(find_outliers_in_tail(sample.rows, sample.sign), "counted")
    report.add_constant_years(sample)
    report.add_flat_runs_and_spikes(signs=(sample.sign,))
    report.add_outliers_among_extremes(sample)
    return report.notes, report.cautions


def with_quality_reported(record: Record, outlier_treatment: str) -> Record:
    """Return the record with notes and cautions added for any outliers, flat runs and spikes, in either tail.

    `outlier_treatment` tells the user what is done with the outliers, such as "counted".
    """
    report = _Report(record)
    report.add_outliers(find_outliers(record.values), outlier_treatment)
    report.add_flat_runs_and_spikes(signs=(1, -1))
    return replace(record, pending_cautions=(*record.pending_cautions, *report.cautions)).with_notes(report.notes)


class _Report:
    """The notes and cautions about one record. Every index is that of an observation in the record."""

    def __init__(self, record: Record) -> None:
        self.notes: list[Note] = []
        self.cautions: list[PendingCaution] = []
        self._record = record
        self._quoted_values = {value for caution in record.pending_cautions for value in caution.suspect_values}

    def add_outliers(self, outliers: Indices, treatment: str) -> None:
        """Report outliers among all the observations, and say what is done with them."""
        if not len(outliers):
            return
        outliers = np.sort(outliers)
        verb, it_is = ("is an outlier", "It is") if len(outliers) == 1 else ("are outliers", "They are")
        message = (
            f"{self._list_with_locations(outliers)} {verb}, over {DISTANCE_RATIO} times as far from the median "
            f"as the rest. {it_is} {treatment}"
        )
        pronoun = "it" if len(outliers) == 1 else "them"
        remedy = f"If {it_is.lower()} wrong, skip {pronoun} with {self._missing_flags(outliers)}"
        self._add(PendingCaution("wild", message, remedy), outliers)

    def add_outliers_among_extremes(self, sample: Sample) -> None:
        """Report outliers among the annual extremes or the peaks.

        Several bad values in one year or one event mask each other among the rows, but only one of them is selected.
        """
        if sample.picked is None:
            return
        outliers = find_outliers_among_extremes(sample.record, sample.sign)
        if not len(outliers) or _is_matched_in_dropped_year(sample, outliers):
            return
        outliers = self._not_yet_quoted(np.sort(sample.picked[outliers]))
        if not len(outliers):
            return
        if sample.annual:
            extremes = "annual minima" if sample.lower else "annual maxima"
        else:
            extremes = "peaks"
        is_single = len(outliers) == 1
        message = (
            f"{self._list_with_locations(outliers)} {'is an outlier' if is_single else 'are outliers'} among the "
            f"{extremes}, over {DISTANCE_RATIO} times as far from their median as the rest. "
            f"{'It is' if is_single else 'They are'} counted"
        )
        flags = self._missing_flags(outliers)
        remedy = f"Check the neighbouring values too, and skip any wrong value with --missing, as in {flags}"
        self._add(PendingCaution("wild", message, remedy), outliers)

    def add_constant_years(self, sample: Sample) -> None:
        """Report the complete years of a series that are constant, if the analysis counts years."""
        axis = self._record.axis
        if sample.picked is None or axis is None or not axis.is_series:
            return
        if sample.annual:
            years = axis.years(sample.annual.year_start).astype(np.intp)
            complete_years = np.array(sample.annual.years)
        else:
            years = axis.years().astype(np.intp)
            coverage = np.bincount(years, axis.cover)
            complete_years = np.flatnonzero(coverage >= MIN_COVERAGE * np.median(coverage[coverage > 0]))
        firsts = self._not_yet_quoted(find_constant_years(self._record.values, years, complete_years))
        firsts = firsts[self._record.censoring[firsts] == MEASURED]
        if not len(firsts):
            return
        if len(firsts) == 1:
            finding = f"every value in {years[firsts[0]]} is {self._format(firsts[0])}"
            consequence = "The year is counted"
        else:
            labels = [f"{years[index]} (all {self._format(index)})" for index in firsts]
            finding = f"the values are constant throughout {join_first(labels, _MAX_YEARS_LISTED)}"
            consequence = "These years are counted"
        message = f"{finding}, although the other years vary. {consequence}"
        # --missing would also skip the real zeros of the other years.
        remedy = "If the constant stands for missing readings, leave those cells empty"
        self._add(PendingCaution("flat", message, remedy), firsts)

    def add_flat_runs_and_spikes(self, signs: tuple[int, ...]) -> None:
        """Report a flat run or a spike at the maximum (sign 1) and at the minimum (sign -1)."""
        series = ordered_series(self._record)
        if series is None:
            return
        for sign in signs:
            self._add_flat_run(series, sign)
            self._add_spike(series, sign)

    def _add_flat_run(self, series: OrderedSeries, sign: int) -> None:
        run = self._not_yet_quoted(series.record_indices(find_flat_run(series.values, sign)))
        if not len(run) or self._record.censoring[run].any():
            return
        first = run.min()
        message = (
            f"the {_name_of_extreme(sign)}, {self._format(first)}, is repeated in {len(run):,} consecutive readings "
            f"from {self._location(first)}, as if the sensor had stuck. They are counted"
        )
        remedy = f"If the readings are wrong, skip them with {self._missing_flags(run[:1])}"
        self._add(PendingCaution("flat", message, remedy), run[:1])

    def _add_spike(self, series: OrderedSeries, sign: int) -> None:
        """Add a caution if the most extreme value in this tail is a spike that no other caution has quoted."""
        position = find_spike(series, sign)
        if position is None:
            return
        before, spike, after = series.record_indices(np.arange(position - 1, position + 2))
        spikes = self._not_yet_quoted(np.array([spike]))
        if not len(spikes) or sign * self._record.censoring[spike] < 0:  # "<900" may be no higher than its neighbours.
            return
        message = (
            f"the {_name_of_extreme(sign)}, {self._list_with_locations(spikes)}, is a spike: the series is otherwise "
            f"smooth, and the readings on either side are {self._format(before)} and {self._format(after)}. "
            "It is counted"
        )
        self._add(
            PendingCaution("spike", message, f"If it is wrong, skip it with {self._missing_flags(spikes)}"), spikes
        )

    def _add(self, caution: PendingCaution, indices: Indices) -> None:
        """Add a caution and its note, and remember the values that they quote."""
        source_rows = self._record.source_rows
        prefix = f"{source_rows.table.name}: " if source_rows else ""
        self.notes.append(Note(prefix + caution.message, covered_by=(caution.name,)))
        self.cautions.append(caution)
        self._quoted_values.update(self._record.values[indices].tolist())

    def _not_yet_quoted(self, indices: Indices) -> Indices:
        return indices[~np.isin(self._record.values[indices], list(self._quoted_values))]

    def _format(self, index: int) -> str:
        return format_observation(self._record.values[index], self._record.censoring[index])

    def _location(self, index: int) -> str:
        """Return an observation's line in the file, such as "line 7", or else its position in the sequence."""
        if self._record.source_rows:
            return f"line {self._record.source_rows.lines(np.array([index]))[0]}"
        return f"position {np.flatnonzero(self._record.present)[index] + 1:,}"

    def _list_with_locations(self, indices: Indices) -> str:
        preposition = "in" if self._record.source_rows else "at"
        return join_with_and([f"{self._format(index)} {preposition} {self._location(index)}" for index in indices])

    def _missing_flags(self, indices: Indices) -> str:
        return " ".join(dict.fromkeys(f"--missing={format_value(value)}" for value in self._record.values[indices]))


def _is_matched_in_dropped_year(sample: Sample, outliers: Indices) -> bool:
    """Return True if an incomplete year has a value at least half as far from the median as the largest outlier.

    The outliers among the annual extremes then stand out only because that year was dropped.
    """
    if not sample.annual or not sample.annual.dropped or sample.rows.axis is None:
        return False
    is_dropped = np.isin(sample.rows.axis.years(sample.annual.year_start), sample.annual.dropped)
    maxima = sample.sign * sample.record.values
    halfway = np.median(maxima) / 2 + maxima[outliers].max() / 2
    return bool(np.any(sample.sign * sample.rows.values[is_dropped] >= halfway))


def _name_of_extreme(sign: int) -> str:
    return "largest value" if sign > 0 else "smallest value"
