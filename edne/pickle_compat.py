"""Support for the pickles of earlier releases, which name classes and functions that have since moved.

When you move or rename anything in tests/released/pickled_names.txt, add it to `NEW_NAMES`. If its old module still
exists, also add the module to `REMAINING_MODULES`, and end it with `__getattr__ = old_name_lookup_for(__name__)`.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType

# The name in an old pickle, and the name today. Both omit the leading "edne.".
NEW_NAMES = {
    "answers.alarm.model.Backtest": "answers.alarm.backtest.AlarmBacktest",
    "answers.alarm.model.Band": "answers.alarm.backtest.Band",
    "answers.alarm.model.PlainRule": "answers.alarm.backtest.PlainRule",
    "answers.alarm.model.Rule": "answers.alarm.backtest.Rule",
    "answers.alarm.model.Tried": "answers.alarm.backtest.BacktestSeries",
    "answers.assess.history.History": "answers.assess.chart_times.History",
    "answers.chart.ChartFigure": "answers.figure.ChartFigure",
    "answers.cycles.model.Backtest": "answers.cycles.model.CycleBacktest",
    "answers.fleet.lives.Ages": "answers.fleet.life_table.AgeGrid",
    "answers.fleet.lives.Lives": "answers.fleet.life_table.LifeTable",
    "cautions.Caution": "common.cautions.Caution",
    "cautions.Doubt": "common.cautions.PendingCaution",
    "cautions.Noted": "tabular.notes._NoteFromOldPickle",
    "cautions.Remark": "pickle_compat._TextWithAttributes",
    "compare.check.Check": "compare.checking.check.Check",
    "compare.check.CheckedDeck": "compare.checking.check.CheckedDeck",
    "compare.check.check": "compare.checking.check.check",
    "compare.files.Diff": "compare.diffing.diff.Diff",
    "compare.files.diff": "compare.diffing.diff.diff",
    "compare.report.Agreement": "compare.checking.report_tables.Agreement",
    "emulator.cards.Card": "emulator.reader.cards.Card",
    "emulator.cards.Field": "emulator.reader.cards.Field",
    "emulator.curves.Curve": "emulator.compute.curves.Curve",
    "emulator.curves.curves": "emulator.compute.curves.curves",
    "emulator.double.curves": "emulator.compute.double_precision.curves",
    "emulator.double.tables": "emulator.compute.double_precision.tables",
    "emulator.double.write_reals": "emulator.compute.double_precision.write_reals",
    "emulator.keypunch.punch": "emulator.punch.punch",
    "emulator.literal.curves": "emulator.compute.literal.curves",
    "emulator.literal.tables": "emulator.compute.literal.tables",
    "emulator.reader.Case": "emulator.reader.deck.Case",
    "emulator.reader.Deck": "emulator.reader.deck.Deck",
    "emulator.reader.parse_deck": "emulator.reader.deck.parse_deck",
    "emulator.reader.read_deck": "emulator.reader.deck.read_deck",
    "emulator.tables.Table": "emulator.table.Table",
    "emulator.tables.tables": "emulator.compute.tables.tables",
    "emulator.trace.Step": "emulator.trace.tracing.Step",
    "emulator.trace.Trace": "emulator.trace.tracing.Trace",
    "emulator.trace.trace": "emulator.trace.tracing.trace",
    "forecasts.alarm.Backtest": "answers.alarm.backtest.AlarmBacktest",
    "forecasts.alarm.Band": "answers.alarm.backtest.Band",
    "forecasts.alarm.PlainRule": "answers.alarm.backtest.PlainRule",
    "forecasts.alarm.Rule": "answers.alarm.backtest.Rule",
    "forecasts.alarm.Tried": "answers.alarm.backtest.BacktestSeries",
    "forecasts.cycles.Backtest": "answers.cycles.model.CycleBacktest",
    "forecasts.cycles.Forecast": "answers.cycles.model.Forecast",
    "forecasts.events.Events": "answers.losses.events.Events",
    "forecasts.extremes.Extrapolation": "extremes.extrapolation.Extrapolation",
    "forecasts.extremes.FittedAnswer": "extremes.extrapolation.FittedAnswer",
    "forecasts.extremes.FittedDesign": "extremes.extrapolation.FittedDesign",
    "forecasts.extremes.ReturnLevel": "extremes.extrapolation.ReturnLevel",
    "forecasts.fleet.Interval": "answers.fleet.model.Interval",
    "forecasts.fleet.Period": "answers.fleet.model.Period",
    "forecasts.lives.Ages": "answers.fleet.life_table.AgeGrid",
    "forecasts.lives.Lives": "answers.fleet.life_table.LifeTable",
    "forecasts.loss_checks.LossCheck": "answers.losses.checks.LossCheck",
    "forecasts.losses.FittedOutlook": "answers.losses.model.FittedOutlook",
    "forecasts.losses.LevelChance": "answers.losses.model.LevelChance",
    "forecasts.losses.Outlook": "answers.losses.model.Outlook",
    "forecasts.losses.Quantile": "answers.losses.model.Quantile",
    "forecasts.losses.WorstYear": "answers.losses.model.WorstYear",
    "forecasts.losses.Year": "answers.losses.model.Year",
    "ibm7094.writing.write_reals": "ibm7094.output_conversion.write_reals",
    "records.answers.Answer": "records.exceedance.LevelEstimate",
    "records.checks.Check": "records.iid_checks.IidCheck",
    "records.design.Tolerance": "records.design.ToleranceLimit",
    "tabular.cells.Row": "tabular.parsing.cells.Row",
    "tabular.garbled.GarbledTable": "tabular.table.DataTable",
    "tabular.grid.Grid": "tabular.parsing.grid.Grid",
    "tabular.marks.Marks": "tabular.quality.quality_flags.QualityFlags",
    "tabular.options.Options": "tabular.options.ReadOptions",
    "tabular.origins.Origins": "tabular.source_rows.SourceRows",
    "tabular.origins.ShownRow": "tabular.source_rows.ShownRow",
    "tabular.source.Source": "tabular.provenance.Source",
    "tabular.table.Sample": "tabular.table.CellSample",
    "tabular.table.Table": "tabular.table.DataTable",
    "tabular.time.dating.Dating": "tabular.time.row_dates.RowDates",
    "tabular.time.stamps.Stamps": "tabular.time.timestamps.Stamps",
    "tabular.time.steps.Timing": "tabular.time.sampling_interval.Timing",
    "theory.law.Exceedances": "theory.distribution.Exceedances",
}

# The old modules above that still exist. Every other one is replaced by a placeholder.
REMAINING_MODULES = {
    "answers.alarm.model",
    "answers.cycles.model",
    "emulator.reader",
    "emulator.trace",
    "records.design",
    "tabular.options",
    "tabular.table",
}


def old_name_lookup_for(module_name: str) -> Callable[[str], object]:
    """Return a module-level `__getattr__` that finds the names which have left that module."""

    def lookup(name: str) -> object:
        old_name = f"{module_name.removeprefix('edne.')}.{name}"
        if old_name not in NEW_NAMES:
            raise AttributeError(f"module {module_name!r} has no attribute {name!r}")
        new_module, _, new_name = NEW_NAMES[old_name].rpartition(".")
        return getattr(import_module(f"edne.{new_module}"), new_name)

    return lookup


def register_removed_modules() -> None:
    """Put a placeholder in `sys.modules` for each removed module. A placeholder imports nothing until it is used."""
    old_modules = {old_name.rpartition(".")[0] for old_name in NEW_NAMES}
    old_modules.add("forecasts")  # Python imports this removed package before any of its modules.
    for name in old_modules - REMAINING_MODULES:
        placeholder = ModuleType(f"edne.{name}")
        vars(placeholder)["__getattr__"] = old_name_lookup_for(placeholder.__name__)
        sys.modules[placeholder.__name__] = placeholder


class _TextWithAttributes(str):
    """The string class of the notes in a pickle from 1.3.0, which sets an attribute that `str` cannot hold."""
