"""The `edne alarm` command, which forecasts whether a time series will cross a level in the next few steps."""

import argparse

from edne.answers.alarm import alarm
from edne.cli.argument_types import proportion, real, require_unless_example
from edne.cli.console import note
from edne.cli.data_commands import add_common_options, add_input_arguments, run_analysis

DESCRIPTION = """\
Estimate the probability that a regularly sampled series crosses a level within the next few time steps, and raise an
alarm if that probability is too high.

The model is an autoregression on the series' own past values. It is always backtested on the second half of the
record, and compared with a baseline that raises an alarm whenever the value reaches a fixed threshold. It is most
useful for tides, and is no substitute for an official forecast.
"""

EXAMPLES = """
  edne alarm --example
  edne alarm --example --level 1.5 --ahead 12 --risk 0.3 --plot alarm.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne alarm`."""
    add_input_arguments(
        parser, "a synthetic hourly tide with surges, for which --level defaults to 1.6 and --ahead to 6"
    )
    parser.add_argument("--level", metavar="X", type=real, help="the level whose crossing is forecast (required)")
    parser.add_argument(
        "--ahead", metavar="H", type=real, help="the number of time steps to look ahead, from 1 to 100 (required)"
    )
    parser.add_argument(
        "--risk",
        metavar="P",
        type=proportion,
        default=0.1,
        help="raise an alarm if the probability of a crossing exceeds P (default: 0.1)",
    )
    parser.add_argument(
        "--lower", action="store_true", help="forecast a fall below the level instead of a rise above it"
    )
    add_common_options(parser, "backtest or now")


def run(arguments: argparse.Namespace) -> int:
    """Run `edne.alarm` on the file or the example, print the result, and return the exit status."""
    require_unless_example(arguments, level=1.6, ahead=6)
    if arguments.example:
        note("the example is synthetic data, not real measurements")
    return run_analysis(arguments, alarm, "answers/alarm/made_up_tide.csv")
