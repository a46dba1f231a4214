"""Measure the calibration of the public functions' probabilities, intervals and cautions on simulated records."""

from collections import Counter
from contextlib import suppress

import numpy as np
from scipy import signal, stats

from edne import InputError, alarm, assess, cycles, fleet, losses
from tests.records.test_iid_checks import POPULATIONS
from tests.support import persistent

SHAPES = (-0.2, 0, 0.2)
DAYS = np.arange("1990-01-01", "2020-01-01", dtype="datetime64[D]")


def answers(count, ask):
    """Call `ask` `count` times, and return the results of the calls that did not raise InputError."""
    found = []
    for _ in range(count):
        with suppress(InputError):
            found.append(ask())
    return found


def cautioned(results):
    """Format the share of the results that have any caution, and the share that have each caution."""
    names = Counter(name for found in results for name in {caution.name for caution in found.cautions})
    each = ", ".join(f"{name} {count / len(results):.1%}" for name, count in names.most_common())
    return f"any caution {np.mean([bool(found.cautions) for found in results]):.1%} ({each})"


def random_peaks(rng, law, years):
    """Return simulated peaks at a mean rate of two a year, and the keyword arguments that `assess` needs for them."""
    dates = np.sort(rng.integers(2000, 2000 + years, rng.poisson(2 * years)))
    return law.rvs(len(dates), random_state=rng), {"dates": dates, "threshold": 0, "span": (2000, 1999 + years)}


def ranks():
    """Compare the stated distribution-free probabilities with the mean of the true probabilities."""
    rng, law = np.random.default_rng(1), stats.genextreme(-0.2)
    for past, future, risk in (17, 4, 0.4), (50, 10, 0.4):
        found = answers(1000, lambda: assess(law.rvs(past, random_state=rng), future, risk=risk))  # noqa: B023
        record, design = np.array([(each.largest, each.design.level) for each in found]).T
        yield (
            f"{past} past, {future} future values: the maximum {found[0].levels[0].at_least_one[0]:.3f} stated, "
            f"{np.mean(1 - law.cdf(record) ** future):.3f} true; the design level {found[0].design.risk:.3f} stated, "
            f"{np.mean(1 - law.cdf(design) ** future):.3f} true; {cautioned(found)}"
        )
    for past in 59, 1000:
        limits = [
            assess(law.rvs(past, random_state=rng), coverage=0.95, confidence=0.95).tolerance for _ in range(1000)
        ]
        covered = np.mean(law.cdf([limit.level for limit in limits]) >= 0.95)
        yield f"{past:,} values, confidence of 95% coverage: {limits[0].confidence:.3f} stated, {covered:.3f} true"

    sizes = stats.genpareto(0.2)

    def of_peaks():
        peaks, keywords = random_peaks(rng, sizes, 20)
        return assess(peaks, 5, **keywords)

    found = answers(1000, of_peaks)
    true = np.mean([-np.expm1(-10 * sizes.sf(each.levels[2].level)) for each in found])
    stated = found[0].levels[2].at_least_one[0]
    yield f"20 years of peaks, 5 future years: third largest {stated:.3f} stated, {true:.3f} true; {cautioned(found)}"
    found = answers(300, lambda: assess(rng.gumbel(size=len(DAYS)), 5, dates=DAYS, annual=True))
    yield f"30 years of daily values, --annual: {cautioned(found)}"
    found = answers(300, lambda: assess(rng.gumbel(size=len(DAYS)), 5, dates=DAYS, threshold=5))
    yield f"30 years of daily values, --threshold: {cautioned(found)}"


def fits():
    """Measure the true risk of levels fitted for a risk of 0.1 in 50 years, with true shapes of -0.2, 0 and 0.2."""
    rng = np.random.default_rng(1)
    for model in "gev", "pareto", "gumbel":
        for size in 20, 50, 100:
            cells = np.array([_fitted(rng, model, size, shape) for shape in SHAPES]).T
            names = (
                "risk of best-fit level",
                "risk of design level",
                "share with design risk over 0.2",
                "confidence interval coverage",
                "`shape` caution",
                "other cautions",
            )
            columns = (f"{name} {', '.join(f'{x:.3f}' for x in cell)}" for name, cell in zip(names, cells, strict=True))
            yield f"{model}, {size}: {'; '.join(columns)}"


def _fitted(rng, model, size, shape):
    law = stats.genpareto(shape) if model == "pareto" else stats.genextreme(-shape, 100, 10)

    def ask():
        values, keywords = law.rvs(size, random_state=rng), {}
        if model == "pareto":
            values, keywords = random_peaks(rng, law, size // 2)
        return assess(values, 50, risk=0.1, extrapolate=model, periods=10, **keywords)

    def true_risk(levels):
        return -np.expm1(-100 * law.sf(levels)) if model == "pareto" else 1 - law.cdf(levels) ** 50

    found = answers(300, ask)
    designs = [each.extrapolation.design for each in found]
    best, safe = true_risk([(each.level, each.safe_level) for each in designs]).T
    ends = [(-np.inf if each.low is None else each.low, np.inf if each.high is None else each.high) for each in designs]
    at_low, at_high = true_risk(ends).T
    names = [{caution.name for caution in each.cautions} for each in found]
    warned = ["shape" in each for each in names]
    # The benchmark `shapes` measures `unsettled`. The question itself causes `short`, `far` and `gumbel`.
    others = [bool(each - {"shape", "short", "far", "gumbel", "unsettled"}) for each in names]
    return [np.mean(each) for each in (best, safe, safe > 0.2, (at_low >= 0.1) & (at_high <= 0.1), warned, others)]


def shapes():
    """Measure the design level's true risk with and without the prior on the shape, and the rate of `unsettled`.

    The requested risk is 0.1 in 50 years.
    """
    rng, cells = np.random.default_rng(1), []
    for size in 20, 50:
        for shape in *SHAPES, 0.4:
            law = stats.genextreme(-shape, 100, 10)

            def ask(law=law, size=size):
                values = law.rvs(size, random_state=rng)
                return [assess(values, 50, risk=0.1, extrapolate=True, shape=x, periods=10) for x in (None, "usual")]

            pairs = answers(300, ask)
            free, usual = (1 - law.cdf([[x.extrapolation.design.safe_level for x in pair] for pair in pairs]) ** 50).T
            unsettled = np.array(["unsettled" in {each.name for each in found.cautions} for found, _ in pairs])
            disagrees = np.mean(["shape" in found.extrapolation.warnings for _, found in pairs])
            yield (
                f"{size} values, shape {shape}: risk with no prior {free.mean():.3f}, with prior {usual.mean():.3f}; "
                f"`shape` {disagrees:.0%}, `unsettled` {unsettled.mean():.0%}"
            )
            cells.append((free, usual, unsettled))
    free, usual, unsettled = np.concatenate(cells, axis=1)
    for name, among in ("raises", free > usual), ("lowers", free < usual):
        among &= unsettled > 0
        yield (
            f"`unsettled`, and the prior {name} the level ({among.mean():.0%} of records): "
            f"risk with no prior {free[among].mean():.3f}, with prior {usual[among].mean():.3f}"
        )


def checks():
    """Measure how often the checks flag independent values, autocorrelated values, and values with a step change."""
    rng = np.random.default_rng(1)

    def stepped(size):
        return lambda rng, n: rng.normal(size=n) + size * (np.arange(n) >= n // 2)

    kinds = [(name, population, (20, 100, 10_000)) for name, population in POPULATIONS.items()]
    kinds.append(("lag-one correlation 0.6", lambda rng, n: persistent(rng, n, 0.6), (20, 100, 10_000)))
    kinds += [("a step of 2 sd", stepped(2), (17, 30)), ("a step of 1 sd", stepped(1), (100,))]
    for name, population, lengths in kinds:
        for length in lengths:
            found = [assess(population(rng, length), 1, levels=0).checks for _ in range(1000)]
            flags = [
                (each[0].flagged, bool(each[0].beyond_persistence), any(x.flagged for x in each)) for each in found
            ]
            shift, real, some = np.mean(flags, axis=0)
            yield (
                f"{name}, {length:,} values: shift {shift:.1%}, "
                f"shift after allowing for autocorrelation {real:.1%}, any check {some:.1%}"
            )


def totals():
    """Measure the calibration of `losses` on lists like the example, on fixed amounts, and on falling severities."""
    rng = np.random.default_rng(1)
    kinds = [("log-gamma", stats.gamma(2.3, 0, 0.72), 1), ("lognormal", stats.norm(2, 1), None)]
    kinds.append(("Pareto of index 1.1", stats.expon(0, 1 / 1.1), 1))
    for name, logs, threshold in kinds:
        counts = rng.poisson(11.5, 200_000)
        sizes = np.exp(logs.rvs(counts.sum(), random_state=rng))
        to_come = np.bincount(np.repeat(np.arange(len(counts)), counts), sizes)

        def ask(logs=logs, threshold=threshold):
            years = np.repeat(np.arange(1953, 1967), rng.poisson(11.5, 14))
            return losses({"year": years, "loss": np.exp(logs.rvs(len(years), random_state=rng))}, threshold=threshold)

        def passed(levels, to_come=to_come):
            return np.mean([(to_come > level).mean() for level in levels])

        found = answers(300, ask)
        worst = passed(each.worst_year.total for each in found)
        yield f"{name}: the worst year {found[0].worst_year.beaten:.3f} stated, {worst:.3f} true; {cautioned(found)}"
        for law in "averaged", "record", "fitted":
            shares = [passed(getattr(each, law).quantiles[at].total for each in found) for at in (2, 3, 4)]
            yield "   {}: the 90th, 95th and 99th percentiles are exceeded in {:.3f}, {:.3f}, {:.3f}".format(
                law, *shares
            )
    yield from _fixed_amounts()
    yield from _falling_sizes()


def _fixed_amounts():
    """Yield the share of future years above the stated percentiles, for losses that come in fixed amounts."""
    rng = np.random.default_rng(1)
    kinds = {
        "two amounts": lambda count: rng.choice([1e4, 1e5], count, p=[0.3, 0.7]),
        "three amounts": lambda count: rng.choice([5e3, 2e4, 1e5], count, p=[0.5, 0.3, 0.2]),
        "capped lognormal": lambda count: np.minimum(rng.lognormal(0, 1.5, count), 8),
        "whole-number Pareto": lambda count: np.floor(1 + rng.pareto(1.3, count)),
    }
    for name, draw_sizes in kinds.items():
        for year_count, rate in (30, 8), (14, 3):
            counts = rng.poisson(rate, 200_000)
            future_totals = np.bincount(np.repeat(np.arange(len(counts)), counts), draw_sizes(counts.sum()))

            def ask(draw_sizes=draw_sizes, year_count=year_count, rate=rate):
                span = 1990, 1989 + year_count
                years = np.repeat(1990 + np.arange(year_count), rng.poisson(rate, year_count))
                return losses({"year": years, "loss": draw_sizes(len(years))}, column="loss", span=span)

            stated = [[each.averaged.quantiles[at].total for at in (1, 2, 4)] for each in answers(100, ask)]
            shares = np.mean([(future_totals[:, None] > levels).mean(axis=0) for levels in stated], axis=0)
            yield (
                f"{name}, {year_count} years at {rate} a year: the 50th, 90th and 99th percentiles are exceeded in "
                + ", ".join(f"{share:.1%}" for share in shares)
            )


def _falling_sizes():
    """Yield how often `drift` says that probabilities may be lower, when that is true and when it is not."""
    rng = np.random.default_rng(1)

    def ask(yearly_change, is_reporting_improving):
        years = np.repeat(np.arange(20), rng.poisson(15, 20))
        sizes = rng.lognormal(yearly_change * years, 1)
        is_reported = (sizes > 2) | (rng.uniform(size=len(years)) < years / 19) | (not is_reporting_improving)
        return losses({"year": 2000 + years[is_reported], "loss": sizes[is_reported]})

    for name, *scenario in ("all sizes fall by 5% a year", -0.05, False), ("reporting improves", 0, True):
        results = answers(100, lambda scenario=scenario: ask(*scenario))
        texts = [caution.text for each in results for caution in each.cautions if caution.name == "drift"]
        lower = sum("may be lower" in text for text in texts)
        yield f"{name}: `drift` in {len(texts)} of {len(results)} lists; {lower} say that probabilities may be lower"


def waves():
    """Measure how often `cycles` finds a cycle in 100 values, and compare its forecast with the next ten values."""
    steps = np.arange(110)
    kinds = [
        ("white noise", 0, 0 * steps),
        ("correlation 0.6", 0.6, 0 * steps),
        ("a sinusoid of amplitude 1 sd", 0, np.sin(steps * np.pi / 3 + 0.5)),
        ("a trend of 5 sd", 0, steps / 20),
    ]
    rng = np.random.default_rng(1)
    for name, correlation, pattern in kinds:
        records = [persistent(rng, 110, correlation) + pattern for _ in range(300)]
        found = [cycles(record[:100]) for record in records]
        passed, shuffles = np.mean([(each.found, each.p < 0.05) for each in found], axis=0)
        yield f"{name}: cycle found in {passed:.1%}, by the permutation test alone {shuffles:.1%}; {cautioned(found)}"
        if passed > 0.5:
            pairs = [(each, record) for each, record in zip(found, records, strict=True) if each.found]
            hits = [(x[f.at - 1] > each.median) == (f.side == "above") for each, x in pairs for f in each.forecast]
            claimed = np.mean([each.backtest.hits / each.backtest.trials for each, _ in pairs])
            yield f"   hit rate {claimed:.0%} in the backtest, and {np.mean(hits):.0%} on the future values"


def fleets():
    """Measure the coverage of the interval for removals in the next 1,200 hours, with Weibull lives of scale 1,000."""
    rng = np.random.default_rng(1)
    for shape, units, hours in (3, 50, 2000), (1, 50, 2000), (3, 100, 750), (1, 200, 600), (2, 20, 1250), (3, 100, 300):

        def ask(shape=shape, units=units, hours=hours):
            ends = (1000 * rng.weibull(shape, (units, 40))).cumsum(axis=1)
            starts, now = np.c_[np.zeros(units), ends[:, :-1]], rng.uniform(hours, 2 * hours, (units, 1))
            record = {"age": (np.minimum(ends, now) - starts)[starts < now], "status": (ends < now)[starts < now] * 1}
            return fleet(record, interval=100, usage=200, periods=6), ((ends >= now) & (ends < now + 1200)).sum()

        found, came = zip(*answers(400, ask), strict=True)
        held = np.mean([each.total.range[0] <= n <= each.total.range[1] for each, n in zip(found, came, strict=True)])
        yield (
            f"shape {shape}, {units} units, {hours:,} to {2 * hours:,} hours, "
            f"{np.mean([each.removals for each in found]):.0f} removals: coverage {held:.0%}; {cautioned(found)}"
        )


def alarms():
    """Compare forecast probabilities with the crossings in the next six steps, after 5,000 steps of tide and surge."""
    rng, steps = np.random.default_rng(1), np.arange(5006)

    def ask():
        moon, sun = 2 * np.pi * (steps / np.array([[12.42], [12]]) + rng.uniform(size=(2, 1)))
        levels = np.cos(moon) + 0.3 * np.cos(sun) + signal.lfilter([0.06], [1, -0.97], rng.normal(size=len(steps)))
        return alarm(levels[:-6], 1.3, 6), levels[-6:].max() > 1.3

    tries = answers(2000, ask)
    chances, came = zip(*((found.chance, crossed) for found, crossed in tries if found.state == "open"), strict=True)
    bands = np.searchsorted([0.01, 0.1, 0.3], chances)
    times, expected, observed = (np.bincount(bands, each) for each in (None, chances, came))
    for band, name in enumerate(["under 1%", "1% to 10%", "10% to 30%", "over 30%"]):
        yield f"{name}: {times[band]} forecasts, {expected[band]:.1f} crossings expected, {observed[band]:.0f} observed"
    yield cautioned([found for found, _ in tries])


BENCHMARKS = [ranks, fits, shapes, checks, totals, waves, fleets, alarms]
