"""NASA's EDNE program (CR-61254, 1968) as the IBM 7094 ran it, and exceedance probabilities from your own data.

The emulator
    emulator   the program: the card reader, the compute stage and the printer. Read compute/listing.py first
    sc4020     the plotter, which turns a graph into orders and the orders into an image
    ibm7094    the machine: word arithmetic, number conversion, and characters on cards and tape
    compare    the comparison of printouts with each other, with golden files and with ports
The data analysis
    answers    the public analyses, with a folder each for assess, losses, cycles, fleet and alarm
    extremes   GEV and generalised Pareto fits, confidence intervals and predictive probabilities
    records    distribution-free statistics and data-quality tests
    tabular    the reader that turns a file or a DataFrame into named columns with dates
    theory     the distribution of the number of exceedances, its limits, and sample sizes
Shared by both
    cli        the command line, with a module for each command
    common     small helpers

The names in `__all__` are the whole public interface. The submodules may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from edne.pickle_compat import register_removed_modules

__version__ = "1.5.0"

__all__ = [
    "Alarm",
    "Assessment",
    "Caution",
    "Check",
    "Curve",
    "Cycles",
    "Deck",
    "Diff",
    "Exceedances",
    "ExceededFraction",
    "Fleet",
    "InputError",
    "LargeSamples",
    "Losses",
    "RareExceedances",
    "Record",
    "Run",
    "Table",
    "Trace",
    "alarm",
    "assess",
    "check",
    "cycles",
    "diff",
    "fleet",
    "least_past",
    "losses",
    "parse_deck",
    "punch",
    "read_deck",
    "read_record",
    "trace",
]

register_removed_modules()

if TYPE_CHECKING:
    from edne.answers.alarm import Alarm, alarm
    from edne.answers.assess import Assessment, assess
    from edne.answers.cycles import Cycles, cycles
    from edne.answers.fleet import Fleet, fleet
    from edne.answers.losses import Losses, losses
    from edne.common.cautions import Caution
    from edne.compare.checking.check import Check, check
    from edne.compare.diffing.diff import Diff, diff
    from edne.emulator.compute.curves import Curve
    from edne.emulator.program import Run
    from edne.emulator.punch import punch
    from edne.emulator.reader.deck import Deck, parse_deck, read_deck
    from edne.emulator.table import Table
    from edne.emulator.trace.tracing import Trace, trace
    from edne.errors import InputError
    from edne.records.record import Record, read_record
    from edne.theory.distribution import Exceedances
    from edne.theory.limits import ExceededFraction, LargeSamples, RareExceedances
    from edne.theory.sample_size import least_past
else:
    # Each name is loaded on first use, so that a command starts without the parts that it does not need.
    _NAMES_BY_MODULE = {
        "answers.alarm": ["Alarm", "alarm"],
        "answers.assess": ["Assessment", "assess"],
        "answers.cycles": ["Cycles", "cycles"],
        "answers.fleet": ["Fleet", "fleet"],
        "answers.losses": ["Losses", "losses"],
        "common.cautions": ["Caution"],
        "compare.checking.check": ["Check", "check"],
        "compare.diffing.diff": ["Diff", "diff"],
        "emulator.compute.curves": ["Curve"],
        "emulator.program": ["Run"],
        "emulator.punch": ["punch"],
        "emulator.reader.deck": ["Deck", "parse_deck", "read_deck"],
        "emulator.table": ["Table"],
        "emulator.trace.tracing": ["Trace", "trace"],
        "errors": ["InputError"],
        "records.record": ["Record", "read_record"],
        "theory.distribution": ["Exceedances"],
        "theory.limits": ["ExceededFraction", "LargeSamples", "RareExceedances"],
        "theory.sample_size": ["least_past"],
    }

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"edne.{module}"), name)
        raise AttributeError(f"module 'edne' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
