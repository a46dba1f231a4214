"""EDNE (NASA CR-61254, 1968) as the IBM 7094 ran it, and modern answers to "how often will this be exceeded?"

The 1968 wing
    emulator   the program: the card reader, the compute stage (start at listing.py) and the printer
    sc4020     its plotter: graph, orders, image
    ibm7094    the machine: words and their arithmetic, number conversion, characters on cards and tape
    compare    printouts read back, their differences, golden folders and ports
The modern wing
    answers    what a user calls: a folder each for assess, losses, cycles, fleet and alarm
    extremes   the GEV and Pareto fits, their intervals and the averaged risk
    records    numbers that assume no model, and their cautions
    tabular    a user's file or DataFrame as a table of named columns
    theory     the law of exceedances in double precision, its limits, and sample sizes
Over both lies cli, with a module for each command.

The names in `__all__` are the whole public interface. The submodules may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.4.0"

__all__ = [
    "Exceedances",
    "ExceededFraction",
    "InputError",
    "LargeSamples",
    "RareExceedances",
    "Run",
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

if TYPE_CHECKING:
    from edne.answers.alarm import alarm
    from edne.answers.assess import assess
    from edne.answers.cycles import cycles
    from edne.answers.fleet import fleet
    from edne.answers.losses import losses
    from edne.compare.check import check
    from edne.compare.files import diff
    from edne.emulator.keypunch import punch
    from edne.emulator.program import Run
    from edne.emulator.reader import parse_deck, read_deck
    from edne.emulator.trace import trace
    from edne.errors import InputError
    from edne.records.record import read_record
    from edne.theory.law import Exceedances
    from edne.theory.limits import ExceededFraction, LargeSamples, RareExceedances
    from edne.theory.sample_size import least_past
else:
    # Each name is loaded on first use, so that a command starts without the parts that it does not need.
    _HOMES = {
        "compare.check": ["check"],
        "compare.files": ["diff"],
        "emulator.keypunch": ["punch"],
        "emulator.program": ["Run"],
        "emulator.reader": ["parse_deck", "read_deck"],
        "emulator.trace": ["trace"],
        "errors": ["InputError"],
        "answers.alarm": ["alarm"],
        "answers.assess": ["assess"],
        "answers.cycles": ["cycles"],
        "answers.fleet": ["fleet"],
        "answers.losses": ["losses"],
        "records.record": ["read_record"],
        "theory.law": ["Exceedances"],
        "theory.limits": ["ExceededFraction", "LargeSamples", "RareExceedances"],
        "theory.sample_size": ["least_past"],
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"edne.{home}"), name)
        raise AttributeError(f"module 'edne' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
