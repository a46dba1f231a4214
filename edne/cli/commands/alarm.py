"""The `edne alarm` command, which forecasts whether a time series will cross a level in the next few steps."""

import argparse

from edne.answers.alarm import alarm
from edne.cli.argument_types import proportion, real, require_unless_example
from edne.cli.console import note
from edne.cli.data_commands import add_common_options, add_input_arguments, run_analysis

DESCRIPTION = """\
From a series at a steady step: will it pass a level in the next few steps, and is it time for an alarm?

This is a model: a linear forecast from the column's own past. It is always tried on half of the record, beside the
plain rule of watching for a mark. It is of most use on tides, and is no substitute for an official forecast.
"""

EXAMPLES = """
  edne alarm --example
  edne alarm --example --level 1.5 --ahead 12 --risk 0.3 --plot alarm.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, "a made-up hourly tide with surges; --level is then 1.6, and --ahead 6 unless given")
    parser.add_argument("--level", metavar="X", type=real, help="the level to warn of (needed)")
    parser.add_argument("--ahead", metavar="H", type=real, help="the steps to look ahead, from 1 to 100 (needed)")
    parser.add_argument(
        "--risk", metavar="P", type=proportion, default=0.1, help="a chance over this is an alarm (default: 0.1)"
    )
    parser.add_argument("--lower", action="store_true", help="warn of falling below the level")
    add_common_options(parser, "backtest or now")


def run(arguments: argparse.Namespace) -> int:
    """Run `edne.alarm` on the file or the example, print the result, and return the exit status."""
    require_unless_example(arguments, level=1.6, ahead=6)
    if arguments.example:
        note("the example is a made-up record, measured nowhere")
    return run_analysis(arguments, alarm, "answers/alarm/made_up_tide.csv")
