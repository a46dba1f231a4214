"""A search for cycles in plain words."""

from itertools import groupby

from edne.cli.console import counted, figure, p_value, table
from edne.forecasts.cycles import LEVEL, Cycles
from edne.text import printable


def in_words(found: Cycles) -> str:
    period, median = f"{figure(found.period)} {found.unit}s", f"{found.median:,.12g}"
    spells = [(side, [each.at for each in run]) for side, run in groupby(found.forecast, lambda each: each.side)]
    rows = [(" to ".join(map(str, dict.fromkeys((times[0], times[-1])))), side) for side, times in spells]
    if found.found:
        answer = [
            f"There is a cycle of {period}, and by it {found.unit}{'s' * (len(spells[0][1]) > 1)} {rows[0][0]} "
            f"should be {rows[0][1]} the median of {median}.",
            table([(found.unit, "forecast"), *rows]),
        ]
    else:
        rival = "shuffled records" if found.p >= LEVEL else "records with long spells and no cycle"
        answer = [
            f"There is no cycle to forecast from. The strongest period is {period}, but {rival} do as well\n"
            f"{found.p if found.p >= LEVEL else found.p_red:.0%} of the time. A short record can hide a real cycle."
        ]
    test, gaps = found.backtest, f" and {counted(found.gaps, 'gap')}" * bool(found.gaps)
    verdict = ", which beats the cycle" if test.naive_hits > test.hits else ""
    return "\n\n".join(
        (
            *answer,
            "Forecasts from the strongest wave, made from earlier values alone, would have been right "
            f"{test.hits:,} times in {test.trials:,}.\n"
            f"The naive guess, the same side as the value before, was right {test.naive_hits:,} times{verdict}.",
            f"{printable(found.column or '')}: {counted(found.observations, 'observation')}{gaps}. "
            f"The wave has an amplitude of {figure(found.amplitude)}, and holds {found.share:.0%} of the variance.\n"
            f"Against shuffled records {p_value(found.p)}; against records as persistent as this one "
            f"({found.persistence:.2f}) {p_value(found.p_red)}.\n"
            f"This is a model. It assumes one steady wave, and forecasts only if both are below {LEVEL}.",
        )
    )
