"""A card reader written from "Cards" in docs/reference/porting.md, with bugs that can be switched on one at a time.

It shares no code with edne. With no bug, it is the front end of a correct double-precision port.
"""

import re
from fractions import Fraction
from math import floor, frexp, prod, sqrt
from pathlib import Path

BUGS = re.findall(r'bug [=!]= "([^"]+)"', Path(__file__).read_text(encoding="utf-8").partition("\nclass ")[2])


class CardReader:
    def __init__(self, bug=None):
        self.bug = bug

    def zero_blanks(self, field):
        bug = self.bug
        text = field.lstrip()
        if bug == "trailing blanks are ignored":
            text = text.rstrip()
        if bug == "embedded blanks are ignored":
            text = re.sub(r" +(?=\S)", "", text)
        if bug == "blanks after a sign are illegal" and re.match("[-+] ", text):
            raise ValueError(text)
        if bug == "a blank field is illegal" and not text:
            raise ValueError(text)
        return text.replace(" ", "0") or "0"

    def integer(self, field):
        bug = self.bug
        if bug == "trailing blanks in an integer are ignored":
            field = field.rstrip()
        if bug == "embedded blanks in an integer are ignored":
            field = re.sub(r"(?<=\S) +(?=\S)", "", field)
        if bug == "an integer with a plus sign is zero" and "+" in field:
            return 0
        if bug == "an integer's minus sign is ignored":
            field = field.replace("-", "+")
        if bug == "a leading zero means octal" and re.fullmatch("0[0-7]+", field):
            return int(field, 8)
        return int(self.zero_blanks(field))

    def real(self, field):
        bug = self.bug
        if bug == "trailing blanks in a real are ignored":
            field = field.rstrip()
        if bug == "embedded blanks in a real are ignored":
            field = re.sub(r"(?<=\S) +(?=\S)", "", field)
        if bug == "blanks after the point are ignored":
            field = re.sub(r"\.[0-9 ]*", lambda found: found[0].replace(" ", ""), field)
        if bug == "blanks in an exponent are ignored":
            field = re.sub("E.*", lambda found: found[0].replace(" ", ""), field)
        if bug == "blanks before an exponent are ignored":
            field = re.sub(" +E", "E", field)
        sign, digits, letter, exponent = re.fullmatch("([-+]?)([0-9.]*)(E?)(.*)", self.zero_blanks(field)).groups()
        if bug == "a real with a plus sign is zero" and sign == "+":
            return 0
        if bug == "a real must have a digit before its point" and digits.startswith("."):
            raise ValueError(field)
        value = int(digits.replace(".", "")) * Fraction(10) ** (
            self.exponent(letter, exponent) - self.decimals(digits, exponent)
        )
        if sign == "-" and bug != "a real's minus sign is ignored":
            return -self.round(value)
        return self.round(value)

    def exponent(self, letter, text):
        bug = self.bug
        if bug == "an exponent is ignored" or (bug == "an exponent needs an E" and not letter):
            return 0
        if bug == "a plus exponent needs an E" and not letter and "+" in text:
            return 0
        if bug == "a minus exponent needs an E" and not letter and "-" in text:
            return 0
        if bug == "an exponent needs a sign" and text.isdigit():
            return 0
        if bug == "E+ is illegal" and letter and "+" in text:
            raise ValueError(text)
        if bug == "an exponent's sign is ignored":
            text = text.lstrip("-")
        if bug == "an exponent has one digit":
            text = re.match("[-+]?[0-9]?", text)[0]
        return int(text or 0)

    def decimals(self, digits, exponent):
        bug = self.bug
        if "." in digits:
            return len(digits.partition(".")[2])
        if bug == "there is no implied point" or (bug == "an exponent cancels the implied point" and exponent):
            return 0
        return 7 if bug == "there are seven implied decimals" else 8

    def round(self, value):
        bug = self.bug
        if bug == "reals are not rounded":
            return value
        bits = 27 - 3 * (bug == "reals have 24 bits") - (bug == "reals have 26 bits") + (bug == "reals have 28 bits")
        unit = Fraction(2) ** (frexp(value)[1] - bits)
        half = 0 if bug == "reals are truncated" else Fraction(1, 2)
        return floor(value / unit + half) * unit

    def acts(self, option, name):
        bug = self.bug
        if (bug == "OPT1 acts if not zero" and name == "OPT1") or (bug == "OPT2 acts if not zero" and name == "OPT2"):
            return option != 0
        if (bug == "OPT1 acts near 1" and name == "OPT1") or (bug == "OPT2 acts near 1" and name == "OPT2"):
            return abs(option - 1) < 1e-7
        if bug == "an option acts from 1 up":
            return option >= 1
        if bug == "an option is cut to an integer":
            return int(option) == 1
        return option == 1

    def loop(self, first, last, name):
        bug = self.bug
        if (bug == "the L loop may be empty" and name == "L") or (bug == "the N loop may be empty" and name == "N"):
            return range(first, last + 1)
        if bug == "reversed bounds are swapped" and last:
            first, last = sorted((first, last))
        if bug == "a loop with an upper bound of zero is empty" and not last:
            return ()
        return range(first, max(first, last) + 1)

    def fields(self, card, width, count):
        bug = self.bug
        if bug == "sequence numbers are illegal" and card[72:].strip():
            raise ValueError(card)
        if bug != "a short card is not padded":
            card = card.ljust(80)
        fields = [card[index * width : (index + 1) * width] for index in range(count)]
        if (bug == "N2 has four columns" and count == 4) or (bug == "DELM has thirteen columns" and count == 3):
            fields[-1] += card[count * width].strip()
        if bug == "a real's first column is not read" and count == 3:
            fields = [field[1:] for field in fields]
        return fields

    def goes_on(self, cards):
        bug = self.bug
        if not cards and bug != "the continue card is required":
            return False
        card = cards.pop(0)
        (field,) = self.fields(card, 3, 1)
        if bug == "the continue field has four columns":
            field += card[3:4].strip()
        if bug == "only column 3 of the continue card is read":
            field = field[2:]
        if bug == "column 1 of the continue card is not read":
            field = field[1:]
        number = self.integer(field)
        if bug == "only 1 goes on":
            return number == 1 and cards
        if bug == "only 1 to 9 go on":
            return 0 < number < 10 and cards
        if bug == "a negative number goes on":
            return number != 0 and cards
        if bug == "a punched zero goes on":
            return number >= 0 and field.strip() and cards
        if bug == "a blank continue card goes on":
            return (number > 0 or not field.strip()) and cards
        return number > 0 and (cards or bug == "a case must follow a continue card")

    def requests(self, deck):
        """Return (L, N) for each table that a deck asks for, and (L, N, ranks) for each set of curves, in order."""
        bug = self.bug
        cards = deck.splitlines()
        if bug == "blank cards are skipped":
            cards = [card for card in cards if card.strip()]
        found = []
        previous = [0, 0, 0]
        while True:
            l1, l2, n1, n2 = map(self.integer, self.fields(cards.pop(0), 3, 4))
            fields = self.fields(cards.pop(0), 12, 3)
            reals = [self.real(field) for field in fields]
            keeps = (bug == "a blank OPT1 carries over", bug == "a blank OPT2 carries over", bug == "DELM carries over")
            for index in range(3):
                if keeps[index] and not fields[index].strip():
                    reals[index] = previous[index]
            opt1, opt2, step = previous = reals
            if bug == "a zero DELM is 1":
                step = step or 1
            sizes = [(past, future) for past in self.loop(l1, l2, "L") for future in self.loop(n1, n2, "N")]
            if bug == "N is the outer loop":
                sizes.sort(key=lambda size: size[::-1])
            tables = sizes if self.acts(opt1, "OPT1") else []
            curves = [(*size, ranks(size[0], step)) for size in sizes if self.acts(opt2, "OPT2")]
            if bug == "tables exclude curves" and tables:
                curves = []
            found += curves + tables if bug == "curves come first" else tables + curves
            if bug == "an idle case ends the deck" and not tables + curves:
                return found
            if not self.goes_on(cards):
                return found


def ranks(past, step):
    """Return the ranks of a curve's points. A misread step may give very many, so they are cut off."""
    points = floor((past - 1) / step) + 1 if step else 1
    return [float(1 + index * step) for index in range(min(points, 1024))]


def probability(past, future, rank, count):
    rising = prod((future - j) * (rank + j) / (j + 1) for j in range(count))
    falling = prod(past - rank + 1 + j for j in range(future - count))
    return rising / prod(float(past + 1 + j) for j in range(future)) * falling


def csv_printout(deck, bug=None):
    """Return a deck's printout as CSV, computed from the closed formula in double precision."""
    rows = ["kind,past,future,rank,count,value"]
    for past, future, *curve in CardReader(bug).requests(deck):
        size = f"{past},{future}"
        counts = range(future + 1)
        if curve:
            rows += (f"curve,{size},{x},{k},{probability(past, future, x, k)}" for k in counts for x in curve[0])
            continue
        for m in range(1, past + 1):
            variance = m * (past - m + 1) * (past + future + 1) * future / (past + 1) ** 2 / (past + 2)
            rows += (f"probability,{size},{m},{k},{probability(past, future, m, k)}" for k in counts)
            rows += [f"mean,{size},{m},,{m * future / (past + 1)}", f"sdev,{size},{m},,{sqrt(variance)}"]
    return "\n".join(rows) + "\n"
