import numpy as np
import pytest

from edne.records.cycle_check import cycle_of_many
from edne.records.timeline import closed_up


@pytest.mark.parametrize(("count", "period"), [(500_009, 24), (512_000, 1000)], ids=["a prime", "small factors"])
def test_a_pure_wave_among_very_many_values(count, period):
    wave = np.sin(2 * np.pi * np.arange(count) / period)
    cycle = cycle_of_many(closed_up(wave[:100]), wave)
    assert cycle.period == period
    assert cycle.share == pytest.approx(1)
