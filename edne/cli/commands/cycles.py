"""The `edne cycles` command, which tests a record for a periodic cycle and forecasts the coming values."""

import argparse

from edne.answers.cycles import cycles
from edne.cli.argument_types import real
from edne.cli.console import note
from edne.cli.data_commands import add_common_options, add_input_arguments, run_analysis

DESCRIPTION = """\
Test a record for a periodic cycle, and forecast whether the coming values will be high or low.

The model is a single sine wave. The best-fitting wave is tested against shuffled copies of the record and against
autocorrelated noise. A forecast is made only if the wave is significant in both tests.
"""

EXAMPLES = """
  edne cycles --example
  edne cycles --example --ahead 14 --plot cycle.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, "a synthetic rainfall record that contains a 7-year cycle")
    parser.add_argument(
        "--ahead",
        metavar="N",
        type=real,
        default=10,
        help="the number of years or time steps to forecast (default: 10)",
    )
    add_common_options(parser, "record or periods")


def run(arguments: argparse.Namespace) -> int:
    """Run `edne.cycles` on the file or the example, print the result, and return the exit status."""
    if arguments.example:
        note("the example is synthetic data, not real measurements")
    return run_analysis(arguments, cycles, "answers/cycles/made_up_rain.csv")
