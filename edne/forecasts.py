"""The modules that the pickles of 1.3.0 name, and where their classes now live. Only `pickle` imports this."""

import sys
from importlib import import_module

_MOVED = {
    "alarm": "answers.alarm.model",
    "cycles": "answers.cycles.model",
    "events": "answers.losses.events",
    "extremes": "extremes.extrapolation",
    "fleet": "answers.fleet.model",
    "lives": "answers.fleet.lives",
    "loss_checks": "answers.losses.checks",
    "losses": "answers.losses.model",
}

sys.modules.update({f"{__name__}.{old}": import_module(f"edne.{new}") for old, new in _MOVED.items()})
