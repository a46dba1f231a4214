"""The base class of every analysis result, which can be printed, plotted and converted to JSON."""

from collections.abc import Container, Iterable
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
    """The base class of the results of `assess`, `losses`, `cycles`, `fleet` and `alarm`.

    The text and the chart data are stored in slots, so that `vars` returns only the public fields. The names of the
    slots appear in users' pickles.
    """

    __slots__ = ("_charted", "_doubts", "_untold_notes", "_words")
    _charted: ChartData  # The data that the chart needs in addition to the public fields.
    _doubts: list[str]  # The cautions without their remedies, for the top of the chart.
    _untold_notes: list[str]  # The notes that the text does not already cover.
    _words: str  # The text output.
    cautions: tuple[Caution, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        """Return the text that the command prints on standard output."""
        if hasattr(self, "_words"):
            return self._words
        return super().__repr__()

    def plot(self, panel: str | None = None, *, ax: "Axes | None" = None) -> "Figure":
        """Draw the command's chart, or one of its panels. Matplotlib is not imported until this is called.

        Parameters
        ----------
        panel : str, optional
            The one panel to draw. `assess` has "record", "chance" and, with a fitted distribution, "fit"; `losses`
            has "years" and "chance"; `cycles` has "record" and "periods"; `fleet` has "survival" and "removals"; and
            `alarm` has "backtest" and "now".
        ax : matplotlib.axes.Axes, optional
            Your own axes, on which to draw that panel in your style, without the cautions. The axes keep their
            position and any title or labels that you have set, and the legend goes inside them.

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
                "this result cannot be drawn, because a copy made by dataclasses.replace does not include the "
                "observations. Call plot() on the original result."
            )
        if ax is not None:
            return draw_on_axes(ax, self._chart(self._charted), panel)
        # A pickle from 1.3.0 has only the full text of each caution.
        full_cautions = [caution.text for caution in self.cautions]
        cautions = getattr(self, "_doubts", full_cautions)
        return build_figure(self._chart(self._charted), cautions, panel)

    def _chart(self, chart_data: ChartData) -> "Chart":
        """Return the panels of this result's chart. Each subclass implements this."""
        raise NotImplementedError


def attach_output(
    result: AnalysisResult[ChartData],
    paragraphs: Iterable[str],
    chart_data: ChartData,
    notes: Iterable[Note],
    pending_cautions: Iterable[PendingCaution],
    notes_in_text: Container[str] = (),
) -> None:
    """Store the text, the chart data and the notes for standard error on a newly created result.

    Empty paragraphs are dropped. `notes` and `pending_cautions` are the objects from which the result's `notes` and
    `cautions` fields were built. `notes_in_text` are the notes that the paragraphs already quote.
    """
    other_notes = [text for text in result.notes if text not in notes_in_text]
    state = {
        "_words": "\n\n".join(paragraph for paragraph in paragraphs if paragraph),
        "_charted": chart_data,
        "_untold_notes": unreported_notes(other_notes, notes, result.cautions),
        "_doubts": [f"{caution.message}." for caution in pending_cautions],
    }
    result.__setstate__(state)


def notes_for_stderr(result: AnalysisResult[Any]) -> list[str]:
    """Return the notes that the result's text does not already cover."""
    return result._untold_notes
