"""The flag --span FIRST:LAST, which `assess` and `losses` share."""

import argparse
import re


def add_span(parser: argparse.ArgumentParser, help: str) -> None:
    parser.add_argument("--span", metavar="FIRST:LAST", type=_first_and_last, help=help)


def _first_and_last(text: str) -> tuple[int, int]:
    years = re.fullmatch("([0-9]{1,9}):([0-9]{1,9})", text)
    if not years or int(years[1]) > int(years[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not a first year and a last, like 1953:1966")
    return int(years[1]), int(years[2])
