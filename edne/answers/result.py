"""What every answer can do: speak, draw, and become JSON."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from edne.common.cautions import Caution, PendingCaution
from edne.common.serialization import Serializable
from edne.errors import InputError
from edne.tabular import Note, unreported_notes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from edne.answers.panels import Chart

ChartData = TypeVar("ChartData")


class AnalysisResult(Serializable, Generic[ChartData]):
    """The base of every answer.

    Its text and its chart data are kept in slots, so `vars` returns only the fields.
    """

    __slots__ = ("_charted", "_doubts", "_untold_notes", "_words")
    _charted: ChartData
    _doubts: list[str]  # the cautions without their remedies
    _untold_notes: list[str]
    _words: str
    cautions: tuple[Caution, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        """Give the command's standard output."""
        return self._words if hasattr(self, "_words") else super().__repr__()

    def plot(self, panel: str | None = None, *, ax: "Axes | None" = None) -> "Figure":
        """Draw the command's chart, or one of its panels. Only this loads Matplotlib.

        Parameters
        ----------
        panel : str, optional
            The one panel to draw. `assess` has "record", "chance" and, with a fitted distribution, "fit"; `losses`
            "years" and "chance"; `cycles` "record" and "periods"; `fleet` "survival" and "removals"; and `alarm`
            "backtest" and "now".
        ax : matplotlib.axes.Axes, optional
            Your own axes, on which to draw that panel in your style, and with no cautions.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import edne
        >>> len(edne.assess([58, 43, 59, 62, 53, 43, 60], future=1).plot("chance").axes)
        1
        """
        from edne.answers.figure import build_figure, draw_on_axes

        if not hasattr(self, "_charted"):
            raise InputError(
                "this result cannot be drawn: a copy from dataclasses.replace has the fields, but not the "
                "observations that the chart shows. Draw the result that it was copied from."
            )
        if ax is not None:
            return draw_on_axes(ax, self._chart(self._charted), panel)
        as_1_3_0_drew_them = [caution.text for caution in self.cautions]  # its pickles have no more
        return build_figure(self._chart(self._charted), getattr(self, "_doubts", as_1_3_0_drew_them), panel)

    def _chart(self, charted: ChartData) -> "Chart":
        raise NotImplementedError


def attach_output(
    result: AnalysisResult[ChartData],
    words: Iterable[str],
    charted: ChartData,
    noted: Iterable[Note],
    doubts: Iterable[PendingCaution],
) -> None:
    """Give a new result its paragraphs, the data of its chart, and its notes and cautions as they were found."""
    state = {
        "_words": "\n\n".join(filter(None, words)),
        "_charted": charted,
        "_untold_notes": unreported_notes(result.notes, noted, result.cautions),
        "_doubts": [f"{doubt.message}." for doubt in doubts],
    }
    result.__setstate__(state)


def notes_for_stderr(result: AnalysisResult[Any]) -> list[str]:
    """The notes that add something to the result's text."""
    return result._untold_notes
