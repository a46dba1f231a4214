"""The `edne assess` command, which estimates exceedance probabilities and design levels from past observations."""

import argparse

from edne.answers.assess import assess
from edne.cli.argument_types import proportion, real, year_range
from edne.cli.data_commands import add_common_options, add_input_arguments, add_repeatable_number, run_analysis
from edne.extremes.model_choice import DISTRIBUTION_NAMES
from edne.extremes.prior import Shape

DESCRIPTION = """\
Estimate exceedance probabilities, return levels, design levels and tolerance limits from a file of past observations.

The estimates are distribution-free unless you ask for a fitted distribution. To extrapolate beyond the record, use
--shape usual for floods, rainfall, wind, snow or sea level, and --extrapolate for anything else.
"""

EXAMPLES = """
  edne assess --example --future 4
  edne assess --example --future 4 --level 53 --level 61 --plot winds.png
  edne assess --example --future 4 --annual --risk 0.4
  edne assess --example --coverage 0.8 --confidence 0.95
  edne assess --example --period 100 --shape usual
  edne assess --example --future 50 --risk 0.1 --shape usual
  edne assess --example --future 10 --level 70 --extrapolate gumbel --period 50
  edne assess --example --future 10 --threshold 45 --span 1952:1966
  edne assess --example --future 10 --lower --level 40 --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `edne assess`."""
    add_input_arguments(parser, "the 17 annual peak winds at Cape Kennedy from the 1968 NASA report")
    parser.add_argument(
        "--future",
        metavar="N",
        type=real,
        help="the number of future trials; a trial is one row of the file, or one year with --annual or --threshold "
        "(required unless --coverage or --period is given)",
    )
    add_repeatable_number(
        parser.add_argument,
        "--level",
        "X",
        "find the chance of exceeding this level",
        "the ten most extreme values observed",
    )
    parser.add_argument(
        "--lower",
        action="store_true",
        help="analyse minima, such as low flows: an exceedance is a value below the level",
    )
    parser.add_argument(
        "--risk",
        metavar="P",
        type=proportion,
        help="find the design level, whose chance of being exceeded in the future trials is at most P",
    )
    parser.add_argument(
        "--coverage",
        metavar="Q",
        type=proportion,
        help="find the distribution-free tolerance limit that covers this proportion of the population; "
        "requires --confidence",
    )
    parser.add_argument(
        "--confidence", metavar="C", type=proportion, help="the confidence level of the tolerance limit"
    )
    parser.add_argument(
        "--span",
        metavar="FIRST:LAST",
        type=year_range,
        help="use only these years; for a list of events, this is also the period of observation",
    )

    add = parser.add_argument_group("annual maxima and peaks over a threshold").add_argument
    add("--annual", action="store_true", help="analyse the annual maxima, or with --lower the annual minima")
    add(
        "--year-start",
        metavar="MONTH",
        type=int,
        choices=range(1, 13),
        help="the month in which a year starts for --annual, such as 10 for water years; a year is named for the "
        "calendar year in which it ends (default: the file's own convention, or 1)",
    )
    add("--threshold", metavar="X", type=real, help="analyse the declustered peaks above X, or with --lower below X")
    add(
        "--apart",
        metavar="DAYS",
        type=real,
        help="treat exceedances of the threshold as one event if they are at most this many days apart (default: the "
        "sampling interval; in a list of events, each row is a separate event)",
    )

    add = parser.add_argument_group("fitting a distribution").add_argument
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
        help="fit an extreme-value distribution (default: gev, or pareto with --threshold)",
    )
    add_repeatable_number(add, "--period", "T", "find the return level for a period of T trials", "10, 50 and 100")
    add_common_options(parser, "record, chance or fit")


def _parse_shape_prior(text: str) -> Shape:
    """Parse the prior on the shape parameter: "usual", or "MEAN:SD", which gives a pair of floats."""
    if text == "usual":
        return text
    mean, colon, sd = text.partition(":")
    if not colon:
        raise argparse.ArgumentTypeError(
            f'expected "usual", or a mean and a standard deviation such as 0.1:0.2, not {text!r}'
        )
    return real(mean), real(sd)


def run(arguments: argparse.Namespace) -> int:
    """Run `edne.assess` on the file or the example, print the result, and return the exit status."""
    return run_analysis(arguments, assess, "answers/assess/cape_kennedy_winds.csv")
