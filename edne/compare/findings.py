"""The data types that record the result of a comparison: where each difference is, and what caused it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import islice

Subject = tuple[int, int, int]  # the L, N and k that a curve shows

# A relative difference up to this size counts as rounding. Single precision loses less on every shipped deck.
MAX_ROUNDING_ERROR = 5e-5
NEGLIGIBLE = 1e-20  # larger than any probability that the 7094's tables lost to underflow
_MAX_EXAMPLES_PER_CAUSE = 6


class Part(Enum):
    """The part of the output that contains a difference. The values are the released names in a result's `parts`."""

    COMPUTED = "computed"  # a table's probabilities at the ranks that the program computes
    MIRRORED = "mirrored"  # its probabilities at the higher ranks, which the program copies by symmetry
    MEAN = "mean"
    SDEV = "sdev"
    CURVES = "curves"
    LAYOUT = "layout"
    FRAMES = "frames"


class Cause(Enum):
    """The type of a difference. The members are in order of decreasing severity."""

    NO_RESULT = auto()  # the deck cannot be run, the port crashed, or there is no golden file
    UNREADABLE = auto()
    MOVED = auto()  # a table or curve is in both printouts, at different positions
    MISSING = auto()  # a table, curve or file is only on the expected side
    EXTRA = auto()
    POINT_COUNT = auto()  # two curves have different numbers of points
    CUT_OFF = auto()
    CHANGED_LINE = auto()
    PAGE_BREAK = auto()
    STRAY_LINE = auto()  # an additional line, such as a banner, in a printout that is complete without it
    VALUE = auto()
    ORDER = auto()  # a plotter order in a frame differs
    UNDERFLOW = auto()  # the deck is unknown, but the difference is small enough to be due to underflow
    KNOWN_UNDERFLOW = auto()  # the deck shows that the 7094 underflowed here, and both numbers are consistent with that
    LAST_DIGITS = auto()  # the relative difference is small enough to be a rounding error
    SPELLING = auto()  # the same number is written in another way
    SPACING = auto()  # blank lines, form feeds, trailing blanks or the final newline


class Pattern(Enum):
    """A feature that all the differing values of a table or curve share, and that suggests a particular bug."""

    TIES = auto()  # each is an exact decimal tie that was rounded the other way
    MIRRORED_MIDDLE = auto()  # the middle rank of an odd L was mirrored instead of computed
    NONE = auto()


Kind = tuple[Part, Cause]
# The causes that a numeric tolerance can accept.
TOLERABLE = frozenset({Cause.UNDERFLOW, Cause.KNOWN_UNDERFLOW, Cause.LAST_DIGITS, Cause.SPELLING, Cause.SPACING})


@dataclass(frozen=True)
class TablePlace:
    """The location of a cell in a table."""

    past: int
    future: int
    rank: int
    row: str  # the row's label: a count, "MEAN" or "SDEV"

    @property
    def section(self) -> str:
        """The table's name in messages."""
        return f"table L={self.past} N={self.future}"

    def __str__(self) -> str:
        return f"{self.section}, rank {self.rank}, row {self.row}"


@dataclass(frozen=True)
class CurvePlace:
    """The location of a cell in a curve. Curves and points are numbered from 1."""

    curve: int
    subject: Subject | None
    point: int
    axis: str  # "M" for the rank, or "P" for the probability

    @property
    def section(self) -> str:
        """The curve's name in messages."""
        return f"curve {self.curve}{format_subject(self.subject)}"

    def __str__(self) -> str:
        return f"curve {self.curve}, point {self.point}, {self.axis}{format_subject(self.subject)}"


@dataclass(frozen=True)
class Cell:
    """A cell that differs, with its text in the first printout (`expected`) and in the second (`found`)."""

    place: TablePlace | CurvePlace
    expected: str
    actual: str


@dataclass(frozen=True)
class Difference:
    """One difference: the message that describes it, and the cell if the difference is in a number."""

    message: str
    cell: Cell | None = None


@dataclass
class Comparison:
    """An accumulator for differences. It keeps the first `max_listed` messages, and totals over all differences."""

    max_listed: int
    listed: list[str] = field(default_factory=list)  # the messages that were kept
    examples: dict[Cause, list[Difference]] = field(default_factory=dict)  # the first few differences of each cause
    kinds: set[Kind] = field(default_factory=set)
    patterns: set[Pattern] = field(default_factory=set)
    rounding_errors: dict[Part, float] = field(default_factory=dict)  # the largest LAST_DIGITS difference in each part
    wrong_point_counts: set[int] = field(default_factory=set)  # the lengths of the second printout's mismatched curves
    parts_compared: set[Part] = field(default_factory=set)
    differences: int = 0
    cells_compared: int = 0
    cells_differing: int = 0
    # The largest relative difference, even if it is tolerated. Cells within --atol are excluded, and so are known
    # underflows when there is a tolerance.
    worst: float = 0.0
    by_atol: int = 0  # the number of cells that are within the absolute tolerance but not the relative one
    by_underflow: int = 0  # the number of cells that are within neither tolerance, but where the 7094 underflowed
    wrong_values: int = 0  # the number of cells that differ with the cause VALUE
    flushed_to_zero: int = 0  # how many of those are zeros that flushing subnormal numbers would produce
    frames_compared: int = 0
    orders_compared: int = 0
    orders_differing: int = 0
    notes: list[str] = field(default_factory=list)

    @property
    def causes(self) -> set[Cause]:
        """The causes of all the differences."""
        return set(self.examples)

    @property
    def parts(self) -> list[Part]:
        """The parts that contain a difference, in their standard order."""
        return sort_parts(distinct_parts(self.kinds))

    def add(self, part: Part | None, cause: Cause, message: str) -> None:
        """Record one difference. `part` is None if there was no output to compare."""
        self.count_differences(1, [message])
        self.add_examples(cause, [Difference(message)])
        if part:
            self.kinds.add((part, cause))

    def count_differences(self, count: int, messages: Iterable[str]) -> None:
        """Add `count` to the total of differences, and keep their messages until the list is full."""
        self.differences += count
        self.listed += islice(messages, self.max_listed - len(self.listed))

    def add_examples(self, cause: Cause, differences: Iterable[Difference]) -> None:
        """Keep these differences as examples of `cause`, up to the limit for each cause."""
        examples = self.examples.setdefault(cause, [])
        examples += islice(differences, _MAX_EXAMPLES_PER_CAUSE - len(examples))

    def remove_causes(self, causes: set[Cause]) -> None:
        """Remove these causes from `kinds` and `examples`. The listed messages and the totals do not change."""
        self.kinds = {(part, cause) for part, cause in self.kinds if cause not in causes}
        self.examples = {cause: examples for cause, examples in self.examples.items() if cause not in causes}

    def record_rounding_error(self, part: Part, relative_error: float) -> None:
        """Update the largest relative rounding error that has been seen in `part`."""
        self.rounding_errors[part] = max(relative_error, self.rounding_errors.get(part, 0))

    def merge(self, other: "Comparison") -> None:
        """Merge the differences, totals and notes of another comparison into this one."""
        self.count_differences(other.differences, other.listed)
        for cause, examples in other.examples.items():
            self.add_examples(cause, examples)
        for part, relative_error in other.rounding_errors.items():
            self.record_rounding_error(part, relative_error)
        self.kinds |= other.kinds
        self.patterns |= other.patterns
        self.wrong_point_counts |= other.wrong_point_counts
        self.parts_compared |= other.parts_compared
        self.cells_compared += other.cells_compared
        self.cells_differing += other.cells_differing
        self.worst = max(self.worst, other.worst)
        self.by_atol += other.by_atol
        self.by_underflow += other.by_underflow
        self.wrong_values += other.wrong_values
        self.flushed_to_zero += other.flushed_to_zero
        self.frames_compared += other.frames_compared
        self.orders_compared += other.orders_compared
        self.orders_differing += other.orders_differing
        self.notes += other.notes

    def lines(self) -> list[str]:
        """Return the listed messages, followed by a line such as "... and 5 more" if some were not kept."""
        unlisted = self.differences - len(self.listed)
        if unlisted:
            return [*self.listed, f"... and {unlisted:,} more"]
        return self.listed


def distinct_parts(kinds: set[Kind]) -> set[Part]:
    """Return the distinct parts in a set of (part, cause) pairs."""
    return {part for part, _ in kinds}


def sort_parts(parts: set[Part]) -> list[Part]:
    """Return the parts sorted in the order in which `Part` declares them."""
    return [part for part in Part if part in parts]


def merge_comparisons(comparisons: Iterable[Comparison]) -> Comparison:
    """Merge comparisons into a new one, which has their totals and examples but lists no messages."""
    total = Comparison(max_listed=0)
    for comparison in comparisons:
        total.merge(comparison)
    return total


def format_subject(subject: Subject | None) -> str:
    """Return a suffix such as " (L=16 N=4 k=0)" for a curve's name, or "" if its subject is unknown."""
    if not subject:
        return ""
    past, future, count = subject
    return f" (L={past} N={future} k={count})"
