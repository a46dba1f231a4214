"""The table that a run returns, which combines the computed values with their printed page."""

from dataclasses import dataclass
from typing import Any

from edne.emulator.compute.tables import TableValues
from edne.emulator.printer.printout import Printer
from edne.ibm7094.arithmetic import truncate
from edne.ibm7094.output_conversion import write_reals


@dataclass(frozen=True, eq=False, repr=False)
class Table(TableValues):
    """The table for one L and N. It is displayed as its printed page.

    Attributes
    ----------
    past, future : int
        L, the number of past observations, and N, the number of future trials.
    probability : array
        At [rank - 1, count], the probability that the value of that rank is exceeded that many times.
    mean, sdev : array
        At [rank - 1], the mean and standard deviation of the count.
    arithmetic : {"7094", "double"}
        The arithmetic in which the table was computed, and in which its values are converted for printing.
    """

    def __repr__(self) -> str:
        if self.arithmetic == "double":
            # Imported here, so that an ordinary run starts without it.
            from edne.emulator.compute import double_precision

            printer = Printer(double_precision.write_reals, "pages", one_at_a_time=True)
        else:
            printer = Printer(write_reals, "pages", one_at_a_time=True)
        return b"".join(printer.print([self])).decode().removesuffix("\n")

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Restore a pickled table, inferring its arithmetic if the pickle does not record it."""
        vars(self).update(state)
        if "arithmetic" not in state:
            # Releases 1.3.0 and 1.4.0 did not store the arithmetic. The 7094's values have only 27 significant bits.
            arrays = (self.upper_half, self.mean, self.sdev)
            fits_7094 = all((truncate(values.copy()) == values).all() for values in arrays)
            vars(self)["arithmetic"] = "7094" if fits_7094 else "double"
