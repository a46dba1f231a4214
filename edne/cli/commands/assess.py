"""From a file of past observations: will a level be exceeded in N future trials, and what must I design for?

No distribution is assumed, unless you ask for one with --extrapolate.
"""

import argparse
from functools import partial

from edne.assessment import assess, trials_of
from edne.cli.answering import Reply, add_file, add_numbers, add_reading, reading_of, respond
from edne.cli.console import proportion, real
from edne.cli.sentences.assessment import in_words
from edne.forecasts.extremes import MODELS
from edne.records.record import read_record

EXAMPLES = """
  edne assess --example --future 4
  edne assess --example --future 4 --level 53 --level 61 --plot winds.png
  edne assess --example --future 4 --annual --risk 0.4
  edne assess --example --future 10 --level 70 --extrapolate gumbel --period 50
  edne assess --example --future 10 --lower --level 40 --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file(parser, "the report's 17 annual peak winds at Cape Kennedy")
    parser.add_argument("--future", metavar="N", type=real, required=True, help="the number of future trials")
    add_numbers(parser.add_argument, "--level", "X", "a level to ask about", "the ten most extreme values observed")
    parser.add_argument("--lower", action="store_true", help="ask about falling below a level, as for droughts")
    parser.add_argument("--annual", action="store_true", help="take each year's extreme, so that a trial is a year")
    parser.add_argument(
        "--year-start",
        metavar="MONTH",
        type=int,
        choices=range(1, 13),
        default=1,
        help="10 gives water years, each named for the year in which it ends (default: 1)",
    )
    parser.add_argument(
        "--risk", metavar="P", type=proportion, help="find the level to design for, at this chance of being exceeded"
    )
    model = parser.add_argument_group("assuming a law")
    model.add_argument(
        "--extrapolate", nargs="?", const="gev", choices=MODELS, help="fit an extreme-value law (default: gev)"
    )
    add_numbers(model.add_argument, "--period", "T", "a return period, in trials", "10, 50 and 100")
    add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    return respond(arguments, "records/cape_kennedy_winds.csv", partial(_reply, arguments))


def _reply(arguments: argparse.Namespace, path: str) -> Reply:
    rows = read_record(path, arguments.column, **reading_of(arguments))
    trials = {name: getattr(arguments, name) for name in ("annual", "year_start", "lower")}
    beyond = {"risk": arguments.risk, "extrapolate": arguments.extrapolate, "periods": arguments.period}
    assessment = assess(rows, arguments.future, arguments.level, **trials, **beyond)
    record, _ = trials_of(rows, **trials)
    chart = "assessment", record, assessment, assessment.levels if arguments.level else ()
    return Reply(assessment, assessment.notes, in_words(assessment, record, bool(arguments.level)), chart)
