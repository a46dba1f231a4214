"""The `edne cycles` command, which tests a record for a periodic cycle and forecasts the coming values."""

import argparse

from edne.answers.cycles import cycles
from edne.cli.argument_types import real
from edne.cli.console import note
from edne.cli.data_commands import add_common_options, add_input_arguments, run_analysis

DESCRIPTION = """\
Is there a cycle in a record, and will the next years be high or low?

This is a model: the strongest wave is tested against shuffled and persistent noise, and used only if it passes.
"""

EXAMPLES = """
  edne cycles --example
  edne cycles --example --ahead 14 --plot cycle.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, "a made-up record of rain, with a 7-year wave in it")
    parser.add_argument(
        "--ahead", metavar="N", type=real, default=10, help="the years or steps to forecast (default: 10)"
    )
    add_common_options(parser, "record or periods")


def run(arguments: argparse.Namespace) -> int:
    """Run `edne.cycles` on the file or the example, print the result, and return the exit status."""
    if arguments.example:
        note("the example is a made-up record, measured nowhere")
    return run_analysis(arguments, cycles, "answers/cycles/made_up_rain.csv")
