"""Is there a cycle in a record, and will the next years be high or low?

This is a model: the strongest wave is tested against shuffled and persistent noise, and used only if it passes.
"""

import argparse

from edne.answers.cycles import cycles
from edne.cli.argument_types import real
from edne.cli.console import note
from edne.cli.data_commands import add_file, add_reading, respond

EXAMPLES = """
  edne cycles --example
  edne cycles --example --ahead 14 --plot cycle.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file(parser, "a made-up record of rain, with a 7-year wave in it")
    parser.add_argument(
        "--ahead", metavar="N", type=real, default=10, help="the years or steps to forecast (default: 10)"
    )
    add_reading(parser, "record or periods")


def run(arguments: argparse.Namespace) -> int:
    if arguments.example:
        note("the example is a made-up record, measured nowhere")
    return respond(arguments, cycles, "answers/cycles/made_up_rain.csv")
