"""Run the speed benchmarks with `make bench`, or chosen benchmarks with `make bench ONLY="tables start"`.

Each benchmark runs in an empty folder and yields lines of results. A speed benchmark times a peer in the same run.
"""

import compileall
import os
import platform
import sys
import tempfile

import matplotlib
import numpy
import scipy

from tests.benchmarks import accuracy, comparing, emulator, forecasts, peaks, quality, reading, theory, trust, workbooks
from tests.support import ROOT

SUBJECTS = (emulator, comparing, theory, reading, peaks, workbooks, forecasts)
SPEED = [benchmark for subject in SUBJECTS for benchmark in subject.BENCHMARKS]
ACCURACY = [accuracy.digits, accuracy.law, *trust.BENCHMARKS, *quality.BENCHMARKS]
BY_NAME = {benchmark.__name__: [benchmark] for benchmark in SPEED + ACCURACY} | {"trust": trust.BENCHMARKS}

if unknown := set(sys.argv[1:]) - set(BY_NAME):
    sys.exit(f"unknown benchmark {', '.join(unknown)}; choose from {', '.join(BY_NAME)}")
compileall.compile_dir(ROOT / "edne", quiet=1)  # as an installer would
versions = ", ".join(f"{module.__name__} {module.__version__}" for module in (numpy, matplotlib, scipy))
if hasattr(os, "sched_setaffinity"):  # Use one core, so that multithreading favours neither program.
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
print(f"{platform.machine()}, Python {platform.python_version()}, {versions}")
for benchmark in [each for name in sys.argv[1:] for each in BY_NAME[name]] or SPEED:
    print(f"\n{benchmark.__name__}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for finding in benchmark():
            print(f"  {finding}", flush=True)
        os.chdir(os.pardir)
