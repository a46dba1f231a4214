"""Check that the pickles of releases 1.3.0 and 1.4.0 still open, print and draw.

They were made on Python 3.10 with NumPy 1.24, the lowest supported versions. Each `said.json` is a snapshot of the
text and JSON that the objects gave in their own release. Matplotlib opens a pickled figure only in the version that
made it, so each chart is stored for two versions.
"""

import io
import pickle
import pickletools
import subprocess
import sys
from functools import reduce
from importlib import import_module

import matplotlib
import numpy as np
import pytest
from matplotlib.image import imread

import edne
from tests.released.test_releases import HERE, assert_still_holds, snapshot

RELEASES = ["1.3.0", "1.4.0"]
OUTPUTS = {release: snapshot(f"{release}/pickles/said.json") for release in RELEASES}
ANALYSES = ("assess", "losses", "cycles", "fleet", "alarm")

every_release = pytest.mark.parametrize("release", RELEASES)


def load(release, name):
    return pickle.loads((HERE / release / "pickles" / f"{name}.pickle").read_bytes())


def chart_paths(release):
    return sorted((HERE / release / "pickles").glob("chart_*.pickle"))


def paths_except_charts(release):
    return sorted(set((HERE / release / "pickles").glob("*.pickle")) - set(chart_paths(release)))


def edne_globals(path):
    """Return each (module, name) of edne that a pickle of protocol 4 refers to, without loading the pickle."""
    found = set()
    memo = []
    previous = latest = None  # the last two values pushed, of which only strings matter
    for opcode, argument, _ in pickletools.genops(path.read_bytes()):
        if opcode.name == "MEMOIZE":
            memo.append(latest)
        elif opcode.name in ("BINGET", "LONG_BINGET"):
            previous, latest = latest, memo[argument]
        elif opcode.name != "FRAME":
            if opcode.name == "STACK_GLOBAL" and previous.split(".")[0] == "edne":
                found.add((previous, latest))
            previous, latest = latest, argument
    return found


def assert_edne_globals_resolve(paths):
    assert paths
    for path in paths:
        names = edne_globals(path)
        assert names, path
        for module, name in names:
            assert callable(reduce(getattr, name.split("."), import_module(module))), (path, module, name)


@every_release
def test_every_edne_class_named_in_a_pickle_resolves(release):
    assert_edne_globals_resolve(paths_except_charts(release))


@every_release
def test_every_edne_class_named_in_a_pickled_chart_resolves(release):
    assert_edne_globals_resolve(chart_paths(release))


@pytest.mark.parametrize(
    ("release", "chart", "panels"),
    [("1.3.0", "chart", 2), ("1.4.0", "chart", 2), ("1.4.0", "chart_of_curve", 0)],
)
def test_a_pickled_chart_opens_and_can_be_saved(release, chart, panels):
    name = f"{chart}_matplotlib_{matplotlib.__version__}"
    if name not in [path.stem for path in chart_paths(release)]:
        pytest.skip("no chart is stored for this version of Matplotlib")
    figure = load(release, name)
    assert [axes.has_data() for axes in figure.axes] == [True] * panels
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=20)
    image.seek(0)
    assert np.ptp(imread(image)[..., :3]) > 0  # the image is not blank


@every_release
def test_pickles_open_before_edne_is_imported(release):
    code = "import pickle, sys\nfor path in sys.argv[1:]: pickle.load(open(path, 'rb'))"
    subprocess.run([sys.executable, "-c", code, *paths_except_charts(release)], check=True)


@pytest.mark.parametrize(("release", "name"), [(release, name) for release in RELEASES for name in OUTPUTS[release]])
def test_a_pickled_object_keeps_its_text_json_and_chart(release, name):
    expected = OUTPUTS[release][name]
    restored = pickle.loads(pickle.dumps(load(release, name)))
    assert str(restored) == expected["text"]
    if "json" in expected:
        assert_still_holds(expected["json"], restored.to_dict(), 0)
    if name.startswith(ANALYSES):
        assert all(axes.has_data() for axes in restored.plot().axes)


def test_a_record_from_1_3_0_can_be_assessed():
    stored = load("1.3.0", "record")
    fresh = edne.read_record(HERE / "1.3.0/pickles/flows.csv", last_line=41)
    assert stored.dates == fresh.dates
    assert edne.assess(stored, 2, annual=True).levels == edne.assess(fresh, 2, annual=True).levels


def test_a_record_from_1_4_0_keeps_its_dates_flags_and_rows():
    stored = load("1.4.0", "record")
    fresh = edne.read_record(HERE / "1.4.0/pickles/zinc.csv")
    assert stored.dates == fresh.dates
    assert np.array_equal(stored.censoring, fresh.censoring)
    result = edne.assess(stored, 2, [10])
    assert result.levels == edne.assess(fresh, 2, [10]).levels
    assert result.rows == edne.assess(fresh, 2, [10]).rows
    assert "marked" in [caution.name for caution in result.cautions]
    assert set(stored.notes) <= set(result.notes)
    assert edne.assess(stored, 2, span=(2001, 2001)).observations == 11  # twelve months, less one missing value


@pytest.mark.parametrize(("name", "file"), [("record_usgs", "peaks.rdb"), ("record_buoy", "buoy.txt")])
def test_a_record_from_an_agency_file_can_be_assessed(name, file):
    stored = load("1.4.0", name)
    fresh = edne.read_record(HERE / "1.4.0/pickles" / file, stored.column)
    assert edne.assess(stored, 2).levels == edne.assess(fresh, 2).levels


def test_a_pickled_literal_run_prints_its_deck():
    assert load("1.4.0", "run_literal").printout() == (HERE / "1.4.0/small.txt").read_text()


@every_release
def test_pickled_emulator_objects_match_a_new_run(release):
    run = edne.Run(load(release, "deck"))
    assert load(release, "run").printout() == run.printout() == (HERE / release / "small.txt").read_text()
    assert np.array_equal(load(release, "table").probability, next(run.tables()).probability)
    assert load(release, "curve").past == 3
    assert all(repr(load(release, name)) for name in ("deck", "run", "table", "curve"))


@pytest.mark.parametrize(("suffix", "arithmetic"), [("", "7094"), ("_double", "double")])
def test_emulator_objects_from_1_4_0_keep_their_arithmetic(suffix, arithmetic):
    run = edne.Run(HERE / "1.4.0/small.deck", arithmetic)
    assert load("1.4.0", f"run{suffix}").printout("csv") == run.printout("csv")
    assert str(load("1.4.0", f"table{suffix}")) == str(next(run.tables()))
    curve = load("1.4.0", f"curve{suffix}")
    assert curve.probability == pytest.approx(next(run.curves()).probability, rel=1e-12)
    assert curve.orders() == next(run.curves()).orders()
    assert curve.plot().get_children()[1:]  # the first child is the background


def test_pickled_comparisons_keep_their_verdicts():
    assert not load("1.3.0", "diff").match
    assert repr(load("1.3.0", "diff"))
    for command in ("check", "diff"):
        assert load("1.4.0", f"{command}_passing")
        assert not load("1.4.0", f"{command}_failing")


def test_pickled_theory_objects_give_exact_values():
    assert load("1.3.0", "law").pmf(0) == pytest.approx(17 / 21)
    assert load("1.4.0", "exceedances").pmf(0) == pytest.approx(17 / 21)
    assert load("1.4.0", "exceeded_fraction").mean() == pytest.approx(1 / 18)
    assert load("1.4.0", "large_samples").cdf(50) == pytest.approx(edne.LargeSamples(100, 50, 100).cdf(50))
    assert load("1.4.0", "rare_exceedances").pmf(0) == pytest.approx(1 / 4)
    assert load("1.4.0", "sample_size").past == 36


def test_a_pickled_error_is_still_an_input_error():
    assert isinstance(load("1.4.0", "input_error"), edne.InputError)
    assert isinstance(load("1.4.0", "unknown_keyword_error"), edne.InputError)


def test_a_failed_diff_without_its_text_still_reports_its_differences():
    found = load("1.3.0", "diff")
    with pytest.raises(AssertionError) as failure:
        found.assert_passed()
    assert found.differences
    assert all(difference in str(failure.value) for difference in found.differences)


def test_a_table_prints_its_page():
    table = load("1.3.0", "table")
    assert table.arithmetic == "7094"
    assert repr(table) == repr(next(edne.Run(load("1.3.0", "deck")).tables()))


@pytest.mark.parametrize("arithmetic", ["7094", "double"])
def test_a_table_pickled_without_its_arithmetic_prints_as_its_run_does(arithmetic):
    run = edne.Run(edne.punch(past=200, future=50), arithmetic)
    table = next(run.tables())
    del vars(table)["arithmetic"]
    restored = pickle.loads(pickle.dumps(table))
    assert restored.arithmetic == arithmetic
    assert f"{restored}\n" == run.printout()
