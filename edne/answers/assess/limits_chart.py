"""The design levels and the tolerance limit of an assessment, which every panel of its chart draws as lines."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes

from edne.answers.assess.fitted_text import format_design_level
from edne.answers.assess.model import Findings
from edne.answers.panels import text_colour
from edne.common.arrays import Reals
from edne.common.formatting import format_observed

_LOG_SCALE_RATIO = 4  # A linear axis would squash the observations if a limit were over this many times the largest.


class LimitLine(NamedTuple):
    """A design level or a tolerance limit, with its legend label and its Matplotlib line style."""

    level: float
    label: str
    style: str


def find_limit_lines(findings: Findings) -> list[LimitLine]:
    """Return a line for each design level or tolerance limit that the assessment gives."""
    lines = []
    fitted = findings.extrapolation
    if fitted and fitted.design and math.isfinite(fitted.design.safe_level):
        level_text = format_design_level(fitted, fitted.design, findings.lower)
        lines.append(LimitLine(fitted.design.safe_level, f"fitted design level {level_text}", "--"))
    if fitted:
        design = (findings.design, "distribution-free design level", ":")
    else:
        design = (findings.design, "design level", "--")
    safe_side = -1 if findings.lower else 1
    for limit, name, style in design, (findings.tolerance, "tolerance limit", "-."):
        if limit and limit.level is not None:
            lines.append(LimitLine(limit.level, f"{name} {format_observed(limit.level, safe_side)}", style))
    return lines


def draw_limit_lines(axes: Axes, lines: Sequence[LimitLine], *, level_is_x: bool = False) -> None:
    """Draw each line across the axes, with its label in the legend."""
    draw = axes.axvline if level_is_x else axes.axhline
    for line in lines:
        draw(line.level, color=text_colour(), linewidth=1.2, linestyle=line.style, label=line.label)


def needs_log_scale(levels: Reals, lines: Sequence[LimitLine]) -> bool:
    """Return True if the levels are all positive, and a line lies so far above them that a linear axis hides them."""
    if not lines or min(levels.min(), *(line.level for line in lines)) <= 0:
        return False
    return bool(max(line.level for line in lines) > _LOG_SCALE_RATIO * levels.max())
