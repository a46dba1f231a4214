"""The flags and the output handling shared by the commands that analyse a user's file."""

import argparse
import re
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from edne.answers.result import AnalysisResult, notes_for_stderr
from edne.cli.allocator import keep_freed_memory
from edne.cli.argument_types import real
from edne.cli.console import matplotlib_guard, note, print_json
from edne.cli.files.output import open_output
from edne.errors import InputError
from edne.tabular import ReadOptions

if TYPE_CHECKING:
    from edne.answers.figure import ChartFigure

_PACKAGE = Path(__file__).parents[1]
_CHART_FORMATS = ("png", "svg", "pdf")
# The parsed arguments that are not passed to the analysis function as keywords.
_CLI_ONLY_ARGUMENTS = ("run", "file", "example", "plot", "panel", "json")


def add_input_arguments(parser: argparse.ArgumentParser, example_description: str) -> None:
    """Add the FILE argument and its alternative, --example. `example_description` describes the example for --help."""
    # By default, argparse would take values such as -0.2:0.1 and -1e3 for flags.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", metavar="FILE", nargs="?", help="a text table or workbook, or - for standard input")
    source.add_argument("--example", action="store_true", help=f"use {example_description}")


def add_repeatable_number(
    add_argument: Callable[..., object], flag: str, metavar: str, description: str, default_description: str
) -> None:
    """Add a numeric flag that may be repeated. Its values are collected under its plural: --level gives `levels`.

    `description` and `default_description` are text for --help.
    """
    add_argument(
        flag,
        dest=f"{flag.removeprefix('--')}s",
        metavar=metavar,
        type=real,
        action="append",
        default=[],
        help=f"{description}; may be repeated (default: {default_description})",
    )


def add_common_options(
    parser: argparse.ArgumentParser, panels: str, default_column: str = "the only plausible one"
) -> Callable[..., object]:
    """Add --plot, --panel, --json and the flags that control how the file is read.

    `panels` and `default_column` are text for --help. Return the `add_argument` method of the "reading the file" group,
    so that a command can add flags of its own to that group.
    """
    parser.add_argument("--plot", metavar="FILE", help="write a chart to this .png, .svg or .pdf file")
    parser.add_argument("--panel", metavar="NAME", help=f"draw only this panel of the chart: {panels}")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add = parser.add_argument_group("reading the file").add_argument
    add(
        "--column",
        metavar="NAME",
        help=f"the column of values, by name or by position from 1 (default: {default_column})",
    )
    for option in fields(ReadOptions):
        settings = dict(option.metadata)
        if settings.get("action") == "append":
            settings["help"] += "; may be repeated"
        add(f"--{option.name.replace('_', '-')}", **settings)
    return add


def run_analysis(arguments: argparse.Namespace, function: Callable[..., AnalysisResult[Any]], example_path: str) -> int:
    """Call an analysis function on the user's file, print the result, write any chart, and return exit status 0.

    Each parsed argument is passed to `function` as a keyword, except those in `_CLI_ONLY_ARGUMENTS`. `example_path` is
    the file to use with --example, relative to the edne package.
    """
    keep_freed_memory()
    path = str(_PACKAGE / example_path) if arguments.example else arguments.file
    keywords: dict[str, Any] = {
        name: value for name, value in vars(arguments).items() if name not in _CLI_ONLY_ARGUMENTS
    }
    if arguments.plot is None:
        if arguments.panel is not None:
            raise InputError("--panel applies only with --plot FILE")
        _print_result(function(path, **keywords), arguments.json)
        return 0

    chart_format = Path(arguments.plot).suffix.removeprefix(".").lower()
    if chart_format not in _CHART_FORMATS:
        raise InputError(f"--plot {arguments.plot}: the file name must end in .png, .svg or .pdf")
    with open_output(arguments.plot, path) as image:  # Opened first, to reject a bad name before the analysis.
        result = function(path, **keywords)
        with matplotlib_guard():
            chart = cast("ChartFigure", result.plot(arguments.panel))
            content = chart.image(chart_format)
        image.write(content)
    _print_result(result, arguments.json)
    message = f"wrote the chart to {arguments.plot}"
    if chart.lacking and chart_format != "svg":  # An SVG viewer uses its own fonts.
        message += f'. No installed font can draw "{chart.lacking}"; write an .svg file to keep that text'
    note(message)
    return 0


def _print_result(result: AnalysisResult[Any], as_json: bool) -> None:
    """Print a result's notes on standard error, and then the result on standard output, as JSON or as text."""
    if as_json:
        for text in result.notes:
            note(text)
        print_json(result)
    else:
        for text in notes_for_stderr(result):
            note(text)
        print(result)
