"""A small port of the tables in exact fractions, without the 7094's quirks: blanks are ignored, loops may be empty."""

import sys
from fractions import Fraction
from math import comb, sqrt


def e17(value):
    digits, exponent = f"{float(value):.7e}".split("e")
    return f"0.{digits.replace('.', '')}E{int(exponent) + 1:+03d}".rjust(17)


def print_table(past, future):
    """Print one table. L must be at most 4, so that the ranks fit in one block."""
    ranks = range(1, past + 1)
    print(f"1\n{'':12}THE PROBABILITY THAT THE MTH LARGEST AMONG {past:3} PAST OBSERVATIONS\n")
    print(f"{'':22}WILL BE EXCEEDED K TIMES IN{future:3} FUTURE TRIALS\n\n\n{'M':>47}")
    print(f"0{'K':>12}" + "".join(f"{m:10}{'':7}" for m in ranks))
    for k in range(future + 1):
        ways = (comb(past + future - m - k, past - m) * comb(k + m - 1, k) for m in ranks)
        print(f"{k:13}" + "".join(e17(Fraction(way_count, comb(past + future, past))) for way_count in ways))
    print(f"0{'MEAN':>12}" + "".join(e17(m * future / (past + 1)) for m in ranks))
    spread = future * (past + future + 1) / (past + 1) ** 2 / (past + 2)
    print(f"{'SDEV':>13}" + "".join(e17(sqrt(m * (past - m + 1) * spread)) for m in ranks))


with open(sys.argv[1] if sys.argv[1:] else 0) as deck:
    card = deck.readline()
l1, l2, n1, n2 = (int(card[column : column + 3]) for column in range(0, 12, 3))
print("My port, version 2")
for past in range(l1, l2 + 1):
    for future in range(n1, n2 + 1):
        print_table(past, future)
