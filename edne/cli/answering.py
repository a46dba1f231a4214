"""What the commands that read a user's file share: the flags for reading it, and the way they answer."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from edne.cli.arguments import real
from edne.cli.console import note, print_json
from edne.cli.drawing import drawing
from edne.cli.files.output import output
from edne.errors import InputError
from edne.tabular.options import DATE_ORDERS, DECIMALS

if TYPE_CHECKING:
    from edne.charts.base import Chart

_PACKAGE = Path(__file__).parents[1]
_CHART_FORMATS = ("png", "svg", "pdf")
_READING = ("sheet", "decimal", "missing", "keep", "where", "header_line", "last_line", "date_column", "date_order")


class Reply(NamedTuple):
    answer: object
    notes: Sequence[str]
    words: str
    chart: Callable[[], "Chart"]  # called only if a chart is wanted, as Matplotlib is slow to load


def add_file(parser: argparse.ArgumentParser, example: str) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", metavar="FILE", nargs="?", help="a text table or a workbook, or - for standard input")
    source.add_argument("--example", action="store_true", help=f"use {example}")


def add_numbers(add: Callable[..., object], flag: str, metavar: str, what: str, default: str) -> None:
    add(
        flag,
        metavar=metavar,
        type=real,
        action="append",
        default=[],
        help=f"{what}; may be repeated (default: {default})",
    )


def add_reading(parser: argparse.ArgumentParser, column: str = "the only plausible one") -> Callable[..., object]:
    """Returns a function that adds a command's own flags for reading."""
    parser.add_argument("--plot", metavar="FILE", help="draw a chart, as .png, .svg or .pdf")
    parser.add_argument("--json", action="store_true", help="answer in JSON")
    add = parser.add_argument_group("reading the file").add_argument
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add("--column", metavar="NAME", help=f"a name, or a position from 1 (default: {column})")
    add("--where", metavar="COLUMN=VALUE", **repeated, help="use only the rows with this value; may be repeated")
    add("--sheet", metavar="NAME", help="a workbook's sheet (default: the first visible one with numbers)")
    add("--decimal", choices=DECIMALS, help="the decimal mark, if numbers could be read both ways")
    add("--header-line", metavar="N", type=int, help="the line that names the columns, or 0 if there is none")
    add("--last-line", metavar="N", type=int, help="the last line of the data; no row up to it is taken for a footer")
    add("--date-column", metavar="NAME", help="the column that dates the rows: a name, or a position from 1")
    add("--date-order", choices=DATE_ORDERS, help="how to read a date such as 01/02/03")
    add("--missing", metavar="CODE", **repeated, help="a code for a gap, like -9999")
    add("--keep", metavar="VALUE", **repeated, help="a real value that looks like such a code")
    return add


def respond(arguments: argparse.Namespace, example: str, work: Callable[[str], Reply]) -> int:
    """`work` gets the file's path. `example` is where the example lies in the package."""
    path = str(_PACKAGE / example) if arguments.example else arguments.file
    if arguments.plot is None:
        _show(work(path), arguments.json)
        return 0

    chart_format = Path(arguments.plot).suffix.removeprefix(".").lower()
    if chart_format not in _CHART_FORMATS:
        raise InputError(f"--plot {arguments.plot}: the name must end in .png, .svg or .pdf")
    with output(arguments.plot, path) as image:  # first, so that a bad name is refused before the work
        reply = work(path)
        content, lacking = _drawn(reply, chart_format)
        image.write(content)
    _show(reply, arguments.json)
    written = f"wrote the chart to {arguments.plot}"
    if lacking:
        written += f'; no font here has "{lacking}", but an .svg would keep it'
    note(written)
    return 0


def reading_of(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags for reading, as the keywords of `read_record`."""
    return {name: getattr(arguments, name) for name in _READING}


def _drawn(reply: Reply, chart_format: str) -> tuple[bytes, str]:
    """The image, and any characters that no font had."""
    with drawing():
        from edne.charts.base import render

        return render(reply.chart(), chart_format)


def _show(reply: Reply, as_json: bool) -> None:
    for text in reply.notes:
        note(text)
    if as_json:
        print_json(reply.answer)
    else:
        print(reply.words)
