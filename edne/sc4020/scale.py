"""The choice of round limits and grid lines for one axis. Decimal arithmetic makes it the same on every machine."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

_MAX_SPACINGS = 10
_SUBDIVISIONS = {1: 5, 2: 4, 5: 5, 10: 5}  # for each round spacing, the number of parts into which fine lines divide it
# A heuristic: a curve with no more relative range than this is flat. Zooming in would magnify its last printed digits.
_FLAT_RELATIVE_RANGE = Decimal("0.001")
_MIN_FIXED_POINT_SPACING = Decimal("0.0001")  # labels at a smaller spacing are written with an exponent


@dataclass(frozen=True)
class Scale:
    """An axis from `first * spacing` to `last * spacing`, with a labelled line at each multiple of `spacing`.

    Unlabelled lines divide each spacing into `subdivisions` parts.
    """

    first: int
    last: int
    spacing: Decimal
    subdivisions: int

    def fraction(self, value: float) -> float:
        """Return the position of a value along the axis, from 0 to 1."""
        return (value / float(self.spacing) - self.first) / (self.last - self.first)

    def grid_lines(self) -> Iterator[tuple[float, str]]:
        """Yield each grid line's position along the axis, from 0 to 1, and its label or ""."""
        total = (self.last - self.first) * self.subdivisions
        for line in range(total + 1):
            spacings, subdivision = divmod(line, self.subdivisions)
            label = ""
            if subdivision == 0:
                label = self._format_label((self.first + spacings) * self.spacing)
            yield line / total, label

    def _format_label(self, value: Decimal) -> str:
        """Format an axis label. If the spacing is very small, all labels but zero share one exponent."""
        if not value:
            return "0"
        if self.spacing >= _MIN_FIXED_POINT_SPACING:
            return f"{value:f}"
        exponent = (self.last * self.spacing).adjusted()
        return f"{value.scaleb(-exponent):f}E{exponent:03d}"


def choose_scale(minimum: float, maximum: float) -> Scale:
    """Choose an axis with round limits for non-negative values. The axis of a flat curve starts at zero."""
    # Round to seven digits, so that a value such as 0.50000001 does not extend the axis by a whole spacing.
    low = Decimal(f"{minimum:.6e}")
    high = Decimal(f"{maximum:.6e}")
    if high - low <= _FLAT_RELATIVE_RANGE * high:
        low = Decimal(0)
        high = _flat_curve_axis_limit(high)
    min_spacing = (high - low) / _MAX_SPACINGS
    exponent = min_spacing.adjusted()
    digit = next(digit for digit in _SUBDIVISIONS if Decimal(digit).scaleb(exponent) >= min_spacing)
    spacing = Decimal(digit).scaleb(exponent).normalize()
    first = (low / spacing).to_integral_value(ROUND_FLOOR)
    last = (high / spacing).to_integral_value(ROUND_CEILING)
    return Scale(int(first), int(last), spacing, _SUBDIVISIONS[digit])


def _flat_curve_axis_limit(value: Decimal) -> Decimal:
    """Return the top of the axis for a flat curve: twice its value, or 1 if the value is 0 or in [0.5, 1).

    The exceptions keep the axis from being empty, and from extending beyond a probability of 1.
    """
    if value == 0 or Decimal("0.5") <= value < 1:
        return Decimal(1)
    return 2 * value
