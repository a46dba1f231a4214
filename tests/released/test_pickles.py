"""What 1.3.0 pickled, on Python 3.10 and NumPy 1.24. `said.json` is a snapshot of what those results said then."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import edne
from tests.released.test_releases import assert_still_holds

PICKLES = Path(__file__).parent / "1.3.0" / "pickles"
SAID = json.loads((PICKLES / "said.json").read_text(encoding="utf-8"))


def opened(name):
    return pickle.loads((PICKLES / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", SAID)
def test_a_result_speaks_and_draws(name):
    found = pickle.loads(pickle.dumps(opened(name)))
    assert str(found) == SAID[name]["text"]
    assert_still_holds(SAID[name]["json"], found.to_dict(), 0)
    assert all(axes.has_data() for axes in found.plot().axes)


def test_they_open_where_edne_was_never_imported():
    code = "import pickle, sys\nfor path in sys.argv[1:]: pickle.load(open(path, 'rb'))"
    subprocess.run([sys.executable, "-c", code, *PICKLES.glob("*.pickle")], check=True)


def test_a_record_can_be_assessed():
    anew = edne.read_record(PICKLES / "flows.csv", last_line=41)
    assert opened("record").dates == anew.dates
    assert edne.assess(opened("record"), 2, annual=True).levels == edne.assess(anew, 2, annual=True).levels


def test_the_1968_wing_and_the_law():
    run = edne.Run(opened("deck"))
    assert opened("run").printout() == run.printout() == (PICKLES.parents[1] / "1.2.0" / "small.txt").read_text()
    assert np.array_equal(opened("table").probability, next(run.tables()).probability)
    assert opened("curve").past == 3
    assert not opened("diff").match
    assert all(repr(opened(name)) for name in ("deck", "run", "table", "curve", "diff"))
    assert opened("law").pmf(0) == pytest.approx(17 / 21)


def test_a_failed_diff_without_its_text_still_reports_its_differences():
    found = opened("diff")
    with pytest.raises(AssertionError) as failure:
        found.assert_passed()
    assert found.differences
    assert all(difference in str(failure.value) for difference in found.differences)


def test_a_table_prints_its_page():
    table = opened("table")
    assert table.arithmetic == "7094"
    assert repr(table) == repr(next(edne.Run(opened("deck")).tables()))


@pytest.mark.parametrize("arithmetic", ["7094", "double"])
def test_a_table_pickled_without_its_arithmetic_prints_as_its_run_does(arithmetic):
    run = edne.Run(edne.punch(past=200, future=50), arithmetic)
    table = next(run.tables())
    del vars(table)["arithmetic"]
    restored = pickle.loads(pickle.dumps(table))
    assert restored.arithmetic == arithmetic
    assert f"{restored}\n" == run.printout()
