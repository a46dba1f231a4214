"""Two small searches in plain Python, which for so few variables is quicker than arrays."""

from collections.abc import Callable, Sequence

Point = tuple[float, ...]
Height = Callable[..., float]

_FIRST_STEP = 0.1
_SETTLED = 1e-9
_MOST_STEPS = 1000
_MOST_RESTARTS = 30


def climb(height: Height, start: Sequence[float]) -> tuple[float, Point]:
    """Nelder and Mead's search for a peak. A simplex can stall, so it starts again until it gains no more."""
    best = height(*start), tuple(start)
    for _ in range(_MOST_RESTARTS):
        earlier, best = best, _simplex_search(height, best[1])
        if not best[0] - earlier[0] >= _SETTLED:
            break
    return best


def crossing(rising: Callable[[float], float], low: tuple[float, float], high: tuple[float, float]) -> float:
    """Where a function passes zero, between two (x, y) that lie below and above it: false position, Illinois' way."""
    (a, at_a), (b, at_b), width = low, high, abs(high[0] - low[0])
    for _ in range(60):
        x = b - at_b * (b - a) / (at_b - at_a)
        y = rising(x)
        a, at_a = (b, at_b) if y * at_b < 0 else (a, at_a / 2)
        b, at_b = x, y
        if abs(y) < 1e-6 or abs(b - a) < 1e-7 * width:
            break
    return b


def _simplex_search(height: Height, start: Point) -> tuple[float, Point]:
    def along(origin: Point, toward: Point, share: float) -> tuple[float, Point]:
        point = tuple(a + share * (b - a) for a, b in zip(origin, toward, strict=True))
        return height(*point), point

    corners = [start] + [
        tuple(x + _FIRST_STEP * (at == axis) for at, x in enumerate(start)) for axis in range(len(start))
    ]
    simplex = [(height(*corner), corner) for corner in corners]
    for _ in range(_MOST_STEPS):
        simplex.sort(reverse=True)
        (top, best), (bottom, worst) = simplex[0], simplex[-1]
        if not top - bottom >= _SETTLED / 10:
            break
        centre = tuple(sum(axis) / len(start) for axis in zip(*(point for _, point in simplex[:-1]), strict=True))
        mirrored = along(centre, worst, -1)
        if mirrored[0] > top:
            simplex[-1] = max(mirrored, along(centre, worst, -2))
        elif mirrored[0] > simplex[-2][0]:
            simplex[-1] = mirrored
        elif (nearer := along(centre, worst, -0.5 if mirrored[0] > bottom else 0.5))[0] > max(bottom, mirrored[0]):
            simplex[-1] = nearer
        else:
            simplex[1:] = [along(best, point, 0.5) for _, point in simplex[1:]]
    return max(simplex)
