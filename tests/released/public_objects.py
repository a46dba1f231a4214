"""Build one object of every kind that the public functions return, from the inputs stored with release 1.4.0.

Release 1.4.0 ran these calls to make its stored pickles, so the same calls must keep working.
"""

import edne

LABORATORY_FILE = "pickles/zinc.csv"  # has dates, units, quality flags, censored values and a missing value
FLOW_FILE = "pickles/flows.csv"


def build_public_objects():
    """Return the objects by name. The current folder must be `1.4.0`, because results quote relative paths."""
    return _analysis_objects() | _emulator_objects() | _comparison_objects() | _theory_objects()


def _analysis_objects():
    winds = [58, 43, 59, 62, 53, 43, 60, 47, 43, 44, 46]
    return {
        "assess": edne.assess(winds, 4, [53, 70], risk=0.4),
        "assess_annual": edne.assess(FLOW_FILE, 10, [45], annual=True, risk=0.4, extrapolate="gumbel"),
        "assess_peaks": edne.assess(FLOW_FILE, 10, [60], threshold=30, risk=0.4, extrapolate=True),
        "assess_extrapolated": edne.assess(winds, 4, [70], risk=0.1, shape="usual", periods=[100]),
        "assess_tolerance": edne.assess(winds, coverage=0.7, confidence=0.9),
        "assess_censored": edne.assess(LABORATORY_FILE, 2, [10]),
        "losses": edne.losses("pickles/catastrophes.csv", future=2, levels=[250]),
        "cycles": edne.cycles("pickles/rain.csv", 2),
        "fleet": edne.fleet("pickles/engines.csv", interval=20, usage=330, periods=2, limit=1200),
        "alarm": edne.alarm("pickles/tide.csv", 1.2, 3),
        "record": edne.read_record(LABORATORY_FILE),
        "record_usgs": edne.read_record("pickles/peaks.rdb", where={"agency_cd": "USGS"}),
        "record_buoy": edne.read_record("pickles/buoy.txt", "WVHT"),
    }


def _emulator_objects():
    deck = edne.read_deck("small.deck")
    run = edne.Run(deck)
    double_run = edne.Run(deck, "double")
    return {
        "deck": deck,
        "punched_deck": edne.punch(past=3, future=2, step=1),
        "run": run,
        "run_double": double_run,
        "run_literal": edne.Run(deck, literal=True),
        "table": next(run.tables()),
        "table_double": next(double_run.tables()),
        "curve": next(run.curves()),
        "curve_double": next(double_run.curves()),
        "trace": edne.trace(past=3, future=2, rank=1, count=1),
    }


def _comparison_objects():
    return {
        "check_passing": edne.check("small.deck", ".", rtol=1e-6),
        "check_own_decks": edne.check(),
        "check_failing": edne.check("small.deck", "wrong"),
        "diff_passing": edne.diff("small.prt", "small.csv", rtol=1e-6),
        "diff_failing": edne.diff("small.prt", "wrong/small.prt"),
        "diff_frames": edne.diff("small-plots/001_L3_N2_K0.4020", "small-plots/002_L3_N2_K1.4020"),
    }


def _theory_objects():
    return {
        "exceedances": edne.Exceedances(17, 1, 4),
        "exceeded_fraction": edne.ExceededFraction(17, 1),
        "large_samples": edne.LargeSamples(100, 50, 100),
        "rare_exceedances": edne.RareExceedances(2),
        "sample_size": edne.least_past(0.9, future=4),
    }
