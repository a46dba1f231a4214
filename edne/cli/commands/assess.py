"""From a file of past observations: will a level be exceeded in N future trials? No distribution is assumed."""

import argparse
import json
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path

from edne.cli.console import note, real
from edne.cli.drawing import drawing
from edne.cli.output import output
from edne.cli.reading import add_file, add_reading, reading_of
from edne.cli.sentences import in_words
from edne.errors import InputError
from edne.records.assessment import assess
from edne.records.record import read_record

EXAMPLES = """
  edne assess --example --future 4
  edne assess --example --future 4 --level 53 --level 61 --plot winds.png
  edne assess --example --future 10 --lower --level 40 --json
"""

_EXAMPLE = Path(__file__).parents[2] / "records" / "cape_kennedy_winds.csv"
_CHART_FORMATS = ("png", "svg", "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file(parser, "the report's 17 annual peak winds at Cape Kennedy")
    parser.add_argument("--future", metavar="N", type=real, required=True, help="the number of future trials")
    parser.add_argument(
        "--level",
        metavar="X",
        type=real,
        action="append",
        default=[],
        help="a level to ask about; may be repeated (default: the ten most extreme values observed)",
    )
    parser.add_argument("--lower", action="store_true", help="ask about falling below a level, as for droughts")
    add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    path = str(_EXAMPLE) if arguments.example else arguments.file
    with ExitStack() as files:
        if arguments.plot is not None:
            image = files.enter_context(output(arguments.plot, path))
            format = _chart_format(arguments.plot)
        record = read_record(path, arguments.column, **reading_of(arguments))
        assessment = assess(record, arguments.future, arguments.level, lower=arguments.lower)
        if arguments.plot is not None:
            with drawing():
                from edne.records.chart import chart  # Matplotlib is loaded only to draw

                image.write(chart(record, assessment, assessment.levels if arguments.level else (), format))

    for text in assessment.notes:
        note(text)
    print(
        json.dumps(asdict(assessment), indent=2)
        if arguments.json
        else in_words(assessment, record, bool(arguments.level))
    )
    if arguments.plot:
        note(f"wrote the chart to {arguments.plot}")
    return 0


def _chart_format(path: str) -> str:
    format = Path(path).suffix[1:].lower()
    if format not in _CHART_FORMATS:
        raise InputError(f"--plot {path}: the name must end in .png, .svg or .pdf")
    return format
