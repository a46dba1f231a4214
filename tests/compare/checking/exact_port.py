"""A byte-exact port written only from docs/reference/porting.md, which shows that the page is complete and correct.

test_seeded_bugs.py plants bugs by replacing pieces of this file's text, so each of those pieces must occur just once.
"""

import re
import sys
from math import frexp, ldexp


def word(top, bottom=1, half=0):
    """Return the quotient of two integers as a 7094 float: truncated to 27 bits, or rounded if `half` is 1."""
    shift = 200 + bottom.bit_length()
    whole = (top << shift) // bottom
    spare = max(1, whole.bit_length() - 27)
    value = ldexp(whole + (half << spare - 1) >> spare, spare - shift)
    return 0.0 if value < 2.0**-129 else min(value, (2**27 - 1) * 2.0**100)


def add(a, b, half=0):
    return word(*(a + b).as_integer_ratio(), half)  # the program's sums are exact in a double


def mul(a, b):
    (p, q), (r, s) = a.as_integer_ratio(), b.as_integer_ratio()
    return word(p * r, q * s)


def div(a, b):
    (p, q), (r, s) = a.as_integer_ratio(), b.as_integer_ratio()
    return word(p * s, q * r)


def parts(value):
    """Return the characteristic (biased exponent) and the 27-bit fraction of a 7094 float."""
    fraction, exponent = frexp(value)
    return exponent + 128, int(fraction * 2**27)


def sqrt(x):
    """Return the square root as the 7094's library computed it: a first guess from the bits, then Newton steps."""
    c, f = parts(x)
    w = c << 27 | f
    c, f = divmod(((((w & 2**27) >> 1) + w) >> 1) + 0o100400000000, 2**27)
    y = ldexp(f, c - 155)
    for half in 0, 0, 1:
        y = add(div(x, y), y, half) / 2
    return y


def e17(value):
    """Format a value as the 7094's E17.8 conversion did."""
    if not value:
        return "   0.00000000E-38"
    exact, exponent = f"{value:.130e}".replace(".", "").split("e")
    c, f = parts(value)
    u = c * 1233 // 4096 - 38
    tie_rounds_down = exact[8:].rstrip("0") == "5" and u > 0 and f % 5**u != 0
    digits = str(int(exact[:8]) + (exact[8] >= "5" and not tie_rounds_down))
    return f"   0.{digits[:8]}E{int(exponent) + len(digits) - 7: 03d}"


def integer(field):
    """Read an integer field, in which trailing blanks count as zeros."""
    return int(field.lstrip().replace(" ", "0") or 0)


def real(field):
    """Read a real field, which has eight implied decimals if it has no point."""
    sign, digits, exponent = re.fullmatch("([-+]?)([0-9.]*)E?(.*)", field.lstrip().replace(" ", "0")).groups()
    power = int(exponent or 0) - (len(digits.partition(".")[2]) if "." in digits else 8)
    size = word(int(digits.replace(".", "") or 0) * 10 ** max(power, 0), 10 ** max(-power, 0), half=1)
    return -size if sign == "-" else size


def write(line):
    print(line.rstrip() or " ")


def table(past, future):
    """Compute and print the table for one L and N."""
    s, ranks = past + future, range(1, past + 1)
    p, sdev = {(1, 0): div(past, s)}, {}
    for m in ranks[: (past + 1) // 2]:
        sdev[m] = sqrt(mul(m * (past - m + 1) * (s + 1), div(future, (past + 1) ** 2 * (past + 2))))
        for k in range(future):
            p[m, k + 1] = mul(div((k + m) * (future - k), (s - m - k) * (k + 1)), p[m, k])
        p[m + 1, 0] = mul(div(past - m, s - m), p[m, 0])
    for m in ranks[(past + 1) // 2 :]:
        sdev[m] = sdev[past - m + 1]
        for k in range(future + 1):
            p[m, k] = p[past - m + 1, future - k]
    print_table(past, future, p, sdev)


def print_table(past, future, p, sdev):
    """Print a table in blocks of four ranks, with its heading at the top of each page."""
    for number, first in enumerate(range(1, past + 1, 4)):
        block = range(first, min(first + 4, past + 1))
        if number:
            write("")
        if number % max(1, 56 // (future + 7)) == 0:
            title = f"{'':12}THE PROBABILITY THAT THE MTH LARGEST AMONG {past:3} PAST OBSERVATIONS"
            for line in "1", title, "", f"{'':22}WILL BE EXCEEDED K TIMES IN{future:3} FUTURE TRIALS", "", "":
                write(line)
            write(f"{'M':>47}")
        write(f"0{'K':>12}" + "".join(f"{m:10}{'':7}" for m in block))
        for k in range(future + 1):
            write(f"{k:13}" + "".join(e17(p[m, k]) for m in block))
        write(f"0{'MEAN':>12}" + "".join(e17(mul(m, div(future, past + 1))) for m in block))
        write(f"{'SDEV':>13}" + "".join(e17(sdev[m]) for m in block))


def height(past, n, k, x):
    """Return the probability of k exceedances in n trials at the fractional rank x."""
    s, y, g = past + n, 1, 1
    if k == n == 1:
        return div(x, past + 1)
    if k in (0, n):
        top = add(add(n, x), -1) if k else add(s, -x)
        for j in range(n):
            y = div(mul(y, top - j), s - j)
        return y
    for j in range(1, k + 1):
        y = mul(div(mul(n - j + 1, add(x, j) - 1), j * (s - j + 1)), y)
    a = add(add(s, -x) - k, 1)
    for j in range(1, n - k + 1):
        g = mul(div(a - j, s - k + 1 - j), g)
    return mul(y, g)


def curves(past, future, step):
    points = int(add(div(past - 1, step), 1)) if step else 1
    for k in range(future + 1):
        pairs = [e17(x) + e17(height(past, future, k, x)) for x in (add(mul(i, step), 1) for i in range(points))]
        for first in range(0, points, 3):
            write("".join(pairs[first : first + 3]))


cards = [line.ljust(80) for line in sys.stdin.read().splitlines()]
sys.stdout.reconfigure(newline="\n")
while cards:
    bounds, options, *cards = cards
    l1, l2, n1, n2 = (integer(bounds[at : at + 3]) for at in (0, 3, 6, 9))
    opt1, opt2, delm = (real(options[at : at + 12]) for at in (0, 12, 24))
    sizes = [(past, future) for past in range(l1, max(l1, l2) + 1) for future in range(n1, max(n1, n2) + 1)]
    for past, future in sizes if opt1 == 1 else ():
        table(past, future)
    for past, future in sizes if opt2 == 1 else ():
        curves(past, future, delm)
    if not cards or integer(cards.pop(0)[:3]) <= 0:
        break
