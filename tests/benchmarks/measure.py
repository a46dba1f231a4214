"""Helpers that measure the time and peak memory of a command or a call."""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tests.support import cards

EDNE = Path(sys.executable).with_name("edne")
ALL_TABLES = cards((1, 200), (1, 50))

# A child process inherits its parent's peak memory, so each command is started from a small interpreter.
_LAUNCHER = """
import resource, subprocess, sys, time
with open(sys.argv[1], "rb") as source, open(sys.argv[2], "wb") as sink:
    start = time.perf_counter()
    subprocess.run(sys.argv[3:], stdin=source, stdout=sink, check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - start, peak / 1e6)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def command(*words, source="/dev/null", sink="/dev/null"):
    done = subprocess.run([sys.executable, "-c", _LAUNCHER, source, sink, *words], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return Cost(*map(float, done.stdout.split()))


def seconds(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def best_of(rounds, *contenders):
    """Return the lowest cost of each contender. They alternate, so that a busy moment affects them equally."""
    return [min(costs) for costs in zip(*([each() for each in contenders] for _ in range(rounds)), strict=True)]


def deck_file(text):
    Path("deck").write_text(text)
    return "deck"


def python(code):
    return partial(command, sys.executable, "-c", code)
