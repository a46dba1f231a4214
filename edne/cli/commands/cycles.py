"""Is there a cycle in a record, and will the next years be high or low?

This is a model: the strongest wave is tested against shuffled and persistent noise, and used only if it passes.
"""

import argparse
from functools import partial
from typing import TYPE_CHECKING

from edne.cli.answering import Reply, add_file, add_reading, reading_of, respond
from edne.cli.arguments import real
from edne.cli.sentences.cycles import in_words
from edne.forecasts.cycles import Cycles, cycles
from edne.records.record import Record, read_record

if TYPE_CHECKING:
    from edne.charts.base import Chart

EXAMPLES = """
  edne cycles --example
  edne cycles --example --ahead 14 --plot cycle.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file(parser, "a made-up record of rain, with a 7-year wave in it")
    parser.add_argument(
        "--ahead", metavar="N", type=real, default=10, help="the years or steps to forecast (default: 10)"
    )
    add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    return respond(arguments, "forecasts/made_up_rain.csv", partial(_reply, arguments))


def _reply(arguments: argparse.Namespace, path: str) -> Reply:
    record = read_record(path, arguments.column, **reading_of(arguments))
    found = cycles(record, arguments.ahead)
    made_up = ["the example is a made-up record, measured nowhere"] if arguments.example else []
    return Reply(found, [*made_up, *found.notes], in_words(found, record), partial(_chart, found, record))


def _chart(found: Cycles, record: Record) -> "Chart":
    from edne.charts.cycles import chart

    return chart(found, record)
