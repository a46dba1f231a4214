"""A span of years, both ends included."""

from edne.errors import InputError
from edne.theory.arguments import sizes

Span = tuple[int, int]


def years_in(span: Span) -> range:
    ends = sizes("span", span, 0)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise InputError(f"span must be a first year and a last, such as (1953, 1966), not {span}")
    return range(int(ends[0]), int(ends[1]) + 1)
