"""The `edne assess` command, which estimates exceedance probabilities and design levels from past observations."""

import argparse

from edne.answers.assess import assess
from edne.cli.argument_types import proportion, real, year_range
from edne.cli.data_commands import add_common_options, add_input_arguments, add_repeatable_number, run_analysis
from edne.extremes.model_choice import DISTRIBUTION_NAMES
from edne.extremes.prior import Shape

DESCRIPTION = """\
From a file of past observations: will a level be exceeded in N future trials, and what must I design for?

No distribution is assumed, unless you ask for one. To go beyond the record, use --shape usual for floods, rainfall,
wind, snow or sea level, and --extrapolate for anything else.
"""

EXAMPLES = """
  edne assess --example --future 4
  edne assess --example --future 4 --level 53 --level 61 --plot winds.png
  edne assess --example --future 4 --annual --risk 0.4
  edne assess --example --coverage 0.8 --confidence 0.95
  edne assess --example --future 50 --risk 0.1 --shape usual
  edne assess --example --future 10 --level 70 --extrapolate gumbel --period 50
  edne assess --example --future 10 --threshold 45 --span 1952:1966
  edne assess --example --future 10 --lower --level 40 --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne assess`."""
    add_input_arguments(parser, "the report's 17 annual peak winds at Cape Kennedy")
    parser.add_argument(
        "--future",
        metavar="N",
        type=real,
        help="the number of future trials: rows of the file, or years with --annual or --threshold (needed, but 1 "
        "with --coverage or --period)",
    )
    add_repeatable_number(
        parser.add_argument, "--level", "X", "a level to ask about", "the ten most extreme values observed"
    )
    parser.add_argument("--lower", action="store_true", help="ask about falling below a level, as for droughts")
    parser.add_argument(
        "--risk", metavar="P", type=proportion, help="find the level to design for, at this chance of being exceeded"
    )
    parser.add_argument(
        "--coverage",
        metavar="Q",
        type=proportion,
        help="find the tolerance limit, which covers this share of all trials; --extrapolate does not affect it",
    )
    parser.add_argument("--confidence", metavar="C", type=proportion, help="the confidence with which it must do so")
    parser.add_argument(
        "--span",
        metavar="FIRST:LAST",
        type=year_range,
        help="keep only these years; for a list of events, also the years that it covers",
    )

    add = parser.add_argument_group("making a trial a year").add_argument
    add("--annual", action="store_true", help="take each year's extreme")
    add(
        "--year-start",
        metavar="MONTH",
        type=int,
        choices=range(1, 13),
        help="10 gives water years, each named for the year in which it ends (default: the file's own, or 1)",
    )
    add("--threshold", metavar="X", type=real, help="take the separate peaks beyond X")
    add(
        "--apart",
        metavar="DAYS",
        type=real,
        help="values beyond X are one event unless further apart than this (default: a series' step; none in a list)",
    )

    add = parser.add_argument_group("assuming a distribution").add_argument
    add(
        "--shape",
        metavar="usual|MEAN:SD",
        type=_parse_shape_prior,
        help="fit an extreme-value distribution with a prior on its shape; usual (0.1:0.2) is recommended for floods, "
        "rainfall, wind, snow and sea level",
    )
    add(
        "--extrapolate",
        nargs="?",
        const=True,
        choices=DISTRIBUTION_NAMES,
        help="fit an extreme-value distribution to the record alone (default: gev, or pareto with --threshold)",
    )
    add_repeatable_number(add, "--period", "T", "a return period, in trials", "10, 50 and 100")
    add_common_options(parser, "record, chance or fit")


def _parse_shape_prior(text: str) -> Shape:
    """Parse the prior on the shape parameter: "usual", or "MEAN:SD", which gives a pair of floats."""
    if text == "usual":
        return text
    mean, colon, sd = text.partition(":")
    if not colon:
        raise argparse.ArgumentTypeError(f"{text!r} is not usual, or a mean and an sd like 0.1:0.2")
    return real(mean), real(sd)


def run(arguments: argparse.Namespace) -> int:
    """Run `edne.assess` on the file or the example, print the result, and return the exit status."""
    return run_analysis(arguments, assess, "answers/assess/cape_kennedy_winds.csv")
