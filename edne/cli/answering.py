"""What the commands that read a user's file share: the flags for reading it, and the way they answer."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from edne.tabular.options import DATE_ORDERS, DECIMALS

_EXAMPLES = Path(__file__).parents[1] / "examples"


def add_file(parser: argparse.ArgumentParser, example: str) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", metavar="FILE", nargs="?", help="a text table or .xlsx, or - for standard input")
    source.add_argument("--example", action="store_true", help=f"use {example}")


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
    add("--date-order", choices=DATE_ORDERS, help="if dates such as 1/2/1990 could be read both ways")
    add("--missing", metavar="CODE", **repeated, help="a code for a gap, like -9999")
    add("--keep", metavar="VALUE", **repeated, help="a real value that looks like such a code")
    return add


def path_of(arguments: argparse.Namespace, example: str) -> str:
    return str(_EXAMPLES / example) if arguments.example else str(arguments.file)


def reading_of(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in ("sheet", "decimal", "missing", "keep", "where", "date_order")}
