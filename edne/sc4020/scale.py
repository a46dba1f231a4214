"""A round scale for one axis. It is worked out in decimals, so that it is the same on every machine."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

_MOST_SPACINGS = 10
_FINE_LINES = {1: 5, 2: 4, 5: 5, 10: 5}  # for each round spacing, the fine spacings within it
_FLAT = Decimal("0.001")  # any less relative range would magnify the last printed digits
_LEAST_PLAIN_SPACING = Decimal("0.0001")


@dataclass(frozen=True)
class Scale:
    """Labelled lines from `first` to `last` times `spacing`."""

    first: int
    last: int
    spacing: Decimal
    fine_lines: int

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        return (value / float(self.spacing) - self.first) / (self.last - self.first)

    def lines(self) -> Iterator[tuple[float, str]]:
        """Each grid line's share of the axis, and its label if it has one."""
        total = (self.last - self.first) * self.fine_lines
        for line in range(total + 1):
            spacings, between = divmod(line, self.fine_lines)
            yield line / total, "" if between else self._label((self.first + spacings) * self.spacing)

    def _label(self, value: Decimal) -> str:
        if not value:
            return "0"
        if self.spacing >= _LEAST_PLAIN_SPACING:
            return f"{value:f}"
        exponent = (self.last * self.spacing).adjusted()
        return f"{value.scaleb(-exponent):f}E{exponent:03d}"


def scale_for(least: float, greatest: float) -> Scale:
    """The scale for values that are not negative. A flat curve is shown against zero."""
    low, high = Decimal(f"{least:.6e}"), Decimal(f"{greatest:.6e}")  # so that 0.50000001 does not add a spacing
    if high - low <= _FLAT * high:
        low, high = Decimal(0), _top_for_flat(high)
    rough = (high - low) / _MOST_SPACINGS
    digit = next(digit for digit in _FINE_LINES if Decimal(digit).scaleb(rough.adjusted()) >= rough)
    spacing = Decimal(digit).scaleb(rough.adjusted()).normalize()
    first, last = (low / spacing).to_integral_value(ROUND_FLOOR), (high / spacing).to_integral_value(ROUND_CEILING)
    return Scale(int(first), int(last), spacing, _FINE_LINES[digit])


def _top_for_flat(value: Decimal) -> Decimal:
    """The top of a flat curve's axis: twice its value, but at most 1 for a probability, and above zero."""
    if value == 0 or Decimal("0.5") <= value < 1:
        return Decimal(1)
    return 2 * value
