"""What the commands that read a user's file share: the flags for reading it, and the way they answer."""

import argparse
import re
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from edne.answers.result import AnalysisResult, notes_for_stderr
from edne.cli.allocator import keep_freed_memory
from edne.cli.argument_types import real
from edne.cli.console import drawing, note, print_json
from edne.cli.files.output import output
from edne.errors import InputError
from edne.tabular import ReadOptions

if TYPE_CHECKING:
    from edne.answers.figure import ChartFigure

_PACKAGE = Path(__file__).parents[1]
_CHART_FORMATS = ("png", "svg", "pdf")
_OF_THE_SHELL = ("run", "file", "example", "plot", "panel", "json")


def add_file(parser: argparse.ArgumentParser, example: str) -> None:
    parser._negative_number_matcher = re.compile(r"-\.?\d")  # or -0.2:0.1 and -1e3 would be taken for flags
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", metavar="FILE", nargs="?", help="a text table or a workbook, or - for standard input")
    source.add_argument("--example", action="store_true", help=f"use {example}")


def add_numbers(add: Callable[..., object], flag: str, metavar: str, what: str, default: str) -> None:
    """Python's keyword is the flag's plural."""
    add(
        flag,
        dest=f"{flag.removeprefix('--')}s",
        metavar=metavar,
        type=real,
        action="append",
        default=[],
        help=f"{what}; may be repeated (default: {default})",
    )


def add_reading(
    parser: argparse.ArgumentParser, panels: str, column: str = "the only plausible one"
) -> Callable[..., object]:
    """Returns a function that adds a command's own flags for reading."""
    parser.add_argument("--plot", metavar="FILE", help="draw a chart, as .png, .svg or .pdf")
    parser.add_argument("--panel", metavar="NAME", help=f"draw only this panel of the chart: {panels}")
    parser.add_argument("--json", action="store_true", help="answer in JSON")
    add = parser.add_argument_group("reading the file").add_argument
    add("--column", metavar="NAME", help=f"a name, or a position from 1 (default: {column})")
    for option in fields(ReadOptions):
        add(f"--{option.name.replace('_', '-')}", **option.metadata)
    return add


def respond(arguments: argparse.Namespace, function: Callable[..., AnalysisResult[Any]], example: str) -> int:
    """Every other flag is a keyword of the function. `example` is where the example lies in the package."""
    keep_freed_memory()
    path = str(_PACKAGE / example) if arguments.example else arguments.file
    keywords: dict[str, Any] = {name: value for name, value in vars(arguments).items() if name not in _OF_THE_SHELL}
    if arguments.plot is None:
        if arguments.panel is not None:
            raise InputError("--panel goes with --plot FILE")
        _show(function(path, **keywords), arguments.json)
        return 0

    chart_format = Path(arguments.plot).suffix.removeprefix(".").lower()
    if chart_format not in _CHART_FORMATS:
        raise InputError(f"--plot {arguments.plot}: the name must end in .png, .svg or .pdf")
    with output(arguments.plot, path) as image:  # first, so that a bad name is refused before the work
        result = function(path, **keywords)
        with drawing():
            chart = cast("ChartFigure", result.plot(arguments.panel))
            content = chart.image(chart_format)
        image.write(content)
    _show(result, arguments.json)
    written = f"wrote the chart to {arguments.plot}"
    if chart.lacking and chart_format != "svg":  # whose viewer finds its own fonts
        written += f'; no font here has "{chart.lacking}", but an .svg would keep it'
    note(written)
    return 0


def _show(result: AnalysisResult[Any], as_json: bool) -> None:
    for text in result.notes if as_json else notes_for_stderr(result):
        note(text)
    if as_json:
        print_json(result)
    else:
        print(result)
