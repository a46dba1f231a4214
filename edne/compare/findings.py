"""What a comparison finds, as data: where each difference lies, and what kind it is."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import islice

Subject = tuple[int, int, int]  # what a curve shows: L, N and k

LAST_DIGITS = 5e-5  # relative: more than single precision loses on any shipped deck
NEGLIGIBLE = 1e-20  # more than any probability that the 7094's tables lost to underflow
_MOST_EXAMPLES = 6


class Part(Enum):
    """Where a difference lies. The values are the names in `parts`."""

    COMPUTED = "computed"
    MIRRORED = "mirrored"
    MEAN = "mean"
    SDEV = "sdev"
    CURVES = "curves"
    LAYOUT = "layout"
    FRAMES = "frames"


class Cause(Enum):
    """What kind of difference it is, the gravest first."""

    NO_RESULT = auto()  # a deck that cannot be run, a port that crashed, no golden file
    UNREADABLE = auto()
    MOVED = auto()  # a table or curve that was missing in one place, or extra, and turns up in another
    MISSING = auto()  # a table, curve or file
    EXTRA = auto()
    POINT_COUNT = auto()
    CUT_OFF = auto()
    CHANGED_LINE = auto()
    PAGE_BREAK = auto()
    STRAY_LINE = auto()  # such as a banner, around a printout that is whole without it
    VALUE = auto()
    ORDER = auto()  # of a frame
    UNDERFLOW = auto()  # as far as can be told without the deck: both numbers are negligible
    KNOWN_UNDERFLOW = auto()  # the deck shows that the 7094 underflowed here, and both numbers allow for it
    LAST_DIGITS = auto()
    SPELLING = auto()  # the same number
    SPACING = auto()  # blank lines, form feeds, trailing blanks, the last line end


class Pattern(Enum):
    """What all the differing values of a table or curve have in common."""

    TIES = auto()
    MIRRORED_MIDDLE = auto()
    NONE = auto()


Kind = tuple[Part, Cause]
TOLERABLE = frozenset({Cause.UNDERFLOW, Cause.KNOWN_UNDERFLOW, Cause.LAST_DIGITS, Cause.SPELLING, Cause.SPACING})


@dataclass(frozen=True)
class TablePlace:
    past: int
    future: int
    rank: int
    row: str  # a count, MEAN or SDEV

    @property
    def section(self) -> str:
        return f"table L={self.past} N={self.future}"

    def __str__(self) -> str:
        return f"{self.section}, rank {self.rank}, row {self.row}"


@dataclass(frozen=True)
class CurvePlace:
    curve: int
    subject: Subject | None
    point: int
    axis: str  # M or P

    @property
    def section(self) -> str:
        return f"curve {self.curve}{label_of(self.subject)}"

    def __str__(self) -> str:
        return f"curve {self.curve}, point {self.point}, {self.axis}{label_of(self.subject)}"


@dataclass(frozen=True)
class Cell:
    """A cell that differs, as each side printed it."""

    place: TablePlace | CurvePlace
    expected: str
    found: str


@dataclass(frozen=True)
class Difference:
    sentence: str
    cell: Cell | None = None


@dataclass
class Comparison:
    """The first differences, and totals over all of them."""

    most_listed: int
    listed: list[str] = field(default_factory=list)
    examples: dict[Cause, list[Difference]] = field(default_factory=dict)  # the first few of each cause
    kinds: set[Kind] = field(default_factory=set)
    patterns: set[Pattern] = field(default_factory=set)
    last_digits: dict[Part, float] = field(default_factory=dict)  # the worst relative difference of that cause
    wrong_point_counts: set[int] = field(default_factory=set)  # those of the second printout
    parts_compared: set[Part] = field(default_factory=set)
    differences: int = 0
    cells_compared: int = 0
    cells_differing: int = 0
    worst: float = 0.0  # relative difference, even if tolerated, but not of a cell within --atol or lost to underflow
    by_atol: int = 0  # the cells that only the absolute tolerance let through
    frames_compared: int = 0
    orders_compared: int = 0
    orders_differing: int = 0
    notes: list[str] = field(default_factory=list)

    @property
    def causes(self) -> set[Cause]:
        return set(self.examples)

    @property
    def parts(self) -> list[Part]:
        return in_order(parts_in(self.kinds))

    def add(self, part: Part | None, cause: Cause, sentence: str) -> None:
        """Add one difference. It lies in no part if there was nothing to compare."""
        self.count(1, [sentence])
        self.illustrate(cause, [Difference(sentence)])
        if part:
            self.kinds.add((part, cause))

    def count(self, differences: int, sentences: Iterable[str]) -> None:
        """Count differences, and list as many of their sentences as there is room for."""
        self.differences += differences
        self.listed += islice(sentences, self.most_listed - len(self.listed))

    def illustrate(self, cause: Cause, differences: Iterable[Difference]) -> None:
        examples = self.examples.setdefault(cause, [])
        examples += islice(differences, _MOST_EXAMPLES - len(examples))

    def withdraw(self, causes: set[Cause]) -> None:
        """Take back these causes. Their sentences stay in the list."""
        self.kinds = {(part, cause) for part, cause in self.kinds if cause not in causes}
        self.examples = {cause: examples for cause, examples in self.examples.items() if cause not in causes}

    def widen_last_digits(self, part: Part, gap: float) -> None:
        self.last_digits[part] = max(gap, self.last_digits.get(part, 0))

    def absorb(self, other: "Comparison") -> None:
        self.count(other.differences, other.listed)
        for cause, examples in other.examples.items():
            self.illustrate(cause, examples)
        for part, gap in other.last_digits.items():
            self.widen_last_digits(part, gap)
        self.kinds |= other.kinds
        self.patterns |= other.patterns
        self.wrong_point_counts |= other.wrong_point_counts
        self.parts_compared |= other.parts_compared
        self.cells_compared += other.cells_compared
        self.cells_differing += other.cells_differing
        self.worst = max(self.worst, other.worst)
        self.by_atol += other.by_atol
        self.frames_compared += other.frames_compared
        self.orders_compared += other.orders_compared
        self.orders_differing += other.orders_differing
        self.notes += other.notes

    def lines(self) -> list[str]:
        unlisted = self.differences - len(self.listed)
        return [*self.listed, f"... and {unlisted:,} more"] if unlisted else self.listed


def parts_in(kinds: set[Kind]) -> set[Part]:
    return {part for part, _ in kinds}


def in_order(parts: set[Part]) -> list[Part]:
    return [part for part in Part if part in parts]


def total_of(comparisons: Iterable[Comparison]) -> Comparison:
    total = Comparison(0)
    for comparison in comparisons:
        total.absorb(comparison)
    return total


def label_of(subject: Subject | None) -> str:
    return " (L={} N={} k={})".format(*subject) if subject else ""
