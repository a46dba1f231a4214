"""The time axis, row by row."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from edne.tabular.column import Mask
from edne.tabular.table import Table
from edne.tabular.time.axis import TimeAxis


@dataclass(frozen=True, eq=False)
class Calendar:
    axis: TimeAxis

    @property
    def table(self) -> Table:
        return self.axis.table

    @property
    def index(self) -> int:
        return self.axis.dating.columns[0]

    def years(self, start: int = 1, needed: Mask | None = None) -> NDArray[np.int32]:
        if needed is not None:
            self.axis.require_years(start)
        return self.axis.years_of_rows(start)

    def decimal_years(self) -> NDArray[np.float64]:
        return np.nan_to_num(self.axis.dating.stamps.decimal_years())
