"""Wild values: a few that lie so far from all the rest that they may be a slip or a logger's code."""

from dataclasses import replace

import numpy as np

from edne.common.arrays import Indices, Reals
from edne.common.cautions import PendingCaution
from edne.common.formatting import join_with_and
from edne.records.record import Record, format_observation
from edne.tabular import Note, format_value

_FEWEST = 10  # values, among which one can be called wild
_MOST, _ONE_IN = 5, 20  # that can be wild
_JUMP = 10
_BLOCKS = 1000


def find_outliers(values: Reals) -> Indices:
    """The furthest values from the median, down to the last that is over ten times as far as the next."""
    if len(values) < _FEWEST or _are_spread_out(values):
        return np.arange(0)
    shrunk = values / (4 * _JUMP)  # so that nothing can overflow
    distances = np.abs(shrunk - np.median(shrunk))
    most = min(_MOST, max(1, len(values) // _ONE_IN))
    furthest = np.argpartition(distances, -most - 1)[-most - 1 :]
    furthest = furthest[np.argsort(-distances[furthest], kind="stable")]
    far, next_far = distances[furthest[:-1]], distances[furthest[1:]]
    jumps = np.flatnonzero((far > _JUMP * next_far) & (next_far > 0))
    return furthest[: jumps.max(initial=-1) + 1]


def _are_spread_out(values: Reals) -> bool:
    """A quick way out, which needs no median. If any is wild, all but five lie within a fifth of the range."""
    blocks = np.arange(0, len(values), len(values) // _BLOCKS + 1)
    lows, highs = (np.sort(extreme.reduceat(values, blocks)) / _JUMP for extreme in (np.minimum, np.maximum))
    return bool(highs[-1 - _MOST] - lows[_MOST] > 2 * (highs[-1] - lows[0]) / _JUMP)


def find_outliers_in_tail(record: Record, sign: int) -> Indices:
    """The wild highs, or with a sign of -1 the lows. "<900" is no wild high."""
    wild = find_outliers(record.values)
    if not len(wild):
        return wild
    is_outward = sign * record.values[wild] > sign * np.median(record.values)
    return wild[is_outward & (sign * record.censoring[wild] >= 0)]


def report_outliers(record: Record, wild: Indices, treatment: str) -> tuple[list[Note], list[PendingCaution]]:
    """A note and a caution, if any value is wild. `treatment` says what is done with them, such as "counted"."""
    if not len(wild):
        return [], []
    wild = np.sort(wild)
    texts = [format_observation(record.values[at], record.censoring[at]) for at in wild]
    if record.origins:
        name, places = f"{record.origins.table.name}: ", [f"in line {line}" for line in record.origins.lines(wild)]
    else:
        name, places = "", [f"at place {place + 1:,}" for place in np.flatnonzero(record.present)[wild]]
    which = join_with_and([f"{text} {place}" for text, place in zip(texts, places, strict=True)])
    verb, it_is = ("is", "It is") if len(wild) == 1 else ("are", "They are")
    says = f"{which} {verb} wild: over {_JUMP} times as far from the median as the rest. {it_is} {treatment}"
    flags = dict.fromkeys(f"--missing={format_value(value)}" for value in record.values[wild])
    remedy = f"If {it_is.lower()} wrong, give {' '.join(flags)}"
    return [Note(name + says, covered_by=("wild",))], [PendingCaution("wild", says, remedy)]


def with_outliers_reported(record: Record, treatment: str) -> Record:
    """The record, with a note and a doubt on the wild values of both sides."""
    notes, doubts = report_outliers(record, find_outliers(record.values), treatment)
    return replace(record, pending_cautions=(*record.pending_cautions, *doubts)).with_notes(notes)
