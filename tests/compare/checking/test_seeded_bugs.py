"""An exact port passes. Seeded with a slip, it fails with a report that leads to the cause and blames nothing else."""

import hashlib
import json
import os
import re
import shlex
import shutil
import sys
from functools import cache
from pathlib import Path

import pytest

from tests.support import DECKS, GOLDEN, standard_streams

SOURCE = Path(__file__).with_name("exact_port.py").read_text(encoding="utf-8")
COMMAND = shlex.join([Path(sys.executable).as_posix(), "-S", "port.py"])
FEW = ("continue_card_negative", "past_bounds_reversed", "table5")
HINTS = ("--rtol", "--atol", "--ignore", "quirk")

MIRROR = ("p[past - m + 1, future - k]", "p[past - m + 1, k]")
ROUNDED = ("word(p * r, q * s)", "word(p * r, q * s, 1)")
BANNER = ("while cards:", 'print("My port")\nwhile cards:')
EMPTY_LOOPS = ("max(l1, l2)", "l2")
NO_OVERFLOW = ("min(value, (2**27 - 1) * 2.0**100)", "value")
TIES_UP = (" and not tie_rounds_down", "")
MIDDLE = ("ranks[(past + 1) // 2 :]", "ranks[past // 2 :]")
COUNTS = "range(future + 1):\n        pairs"
CURVES_BY_N = ("in sizes if opt2", "in sorted(sizes, key=lambda size: size[::-1]) if opt2")
TABLES_BY_N = ("in sizes if opt1", "in sorted(sizes, key=lambda size: size[::-1]) if opt1")
TELLING = ("decimal_ties", "one_block", "one_observation", "step_zero", "table5")  # of ties, odd L, and order


def counts(others):
    return COUNTS, COUNTS.replace("range(future + 1)", others)


def run_here(words, streams, *limits):
    """Stands in for `run_bounded`, to spare two processes for each deck. test_ports.py has real ones."""
    with standard_streams(streams):
        try:
            exec(compiled(Path(words[-1]).read_text(encoding="utf-8")), {})
        except (ValueError, IndexError):  # it ran out of cards
            return "exited with status 1"
    return ""


@cache
def compiled(source):
    return compile(source, "port.py", "exec")


@pytest.fixture
def check(edne, monkeypatch):
    monkeypatch.setattr("edne.compare.checking.port.run_bounded", run_here)

    def run(*slips, decks=FEW, options=()):
        source = SOURCE
        for right, wrong in slips:
            assert source.count(right) == 1
            source = source.replace(right, wrong)
        Path("port.py").write_text(source, encoding="utf-8")
        return edne("check", "--command", COMMAND, *(f"--only={name}" for name in decks), *options)

    return run


def hints_in(outcome):
    return [hint for hint in HINTS if hint in (outcome.out + outcome.err).partition("To see one")[0]]


def slips_named_in(outcome):
    return sorted({*re.findall(r"\b(tie|middle|order)\b", outcome.out + outcome.err)})


def test_the_porting_page_is_enough_for_an_exact_port(check):
    assert check(decks=()).status == 0


def test_the_golden_table_for_the_square_root_has_the_oracles_hash():
    digest = hashlib.sha256((GOLDEN / "square_root.prt").read_bytes()).hexdigest()
    assert digest == "f413615ccceb571c8c5255f09360ec7bcc78a7b382621cc338f84b313de75295"


@pytest.mark.parametrize(
    ("slip", "parts"),
    [
        (MIRROR, ["mirrored"]),
        (("(k + m) * (future - k)", "(k + m) * (future + k)"), ["computed", "mirrored"]),
        (("mul(m, div", "mul(m + 1, div"), ["mean"]),
        (("(s + 1), div", "s, div"), ["sdev"]),
        (("add(s, -x) - k, 1", "add(s, -x) - k, 2"), ["curves"]),
        (("step), 1)) if step", "step), 0)) if step"), ["curves"]),
        (("56 //", "66 //"), ["layout"]),
        (("PAST OBS", "PAST  OBS"), ["layout"]),
    ],
)
def test_a_slip_is_placed_and_gets_no_false_hint(check, slip, parts):
    outcome = check(slip, options=["--json"])
    assert (outcome.status, json.loads(outcome.out)["parts"], hints_in(outcome)) == (1, parts, [])


def test_the_report_leads_from_the_place_to_the_smallest_deck_and_its_trace(check, edne):
    outcome = check(MIRROR)
    lines = outcome.out.splitlines()
    assert (lines[0], lines[-1], hints_in(outcome)) == ("3 of 3 decks fail.", "FAILED", [])
    text = " ".join(outcome.out.split())
    assert "only in the ranks above (L + 1) / 2" in text
    assert "matches: the computed ranks, MEAN, SDEV, the curves and the layout" in text
    assert "continue_card_negative, table L=3 N=2: rank k expected yours 3 0 0.99999998E-01 0.59999999E 00" in text

    trace, again = (shlex.split(line.partition("edne")[2]) for line in lines if " edne " in line)
    assert "as 0.99999998E-01" in edne(*trace).out
    outcome = edne(*again)
    assert outcome.status == 1
    assert hints_in(outcome) == []
    assert Path("out", "continue_card_negative.prt").exists()


def test_the_trace_of_a_curve_has_the_step_of_its_own_case(check, edne):
    out = check(("add(n, x), -1)", "add(n, x), -1 + (past == 8))"), decks=["mixed_3"]).out
    assert "edne trace --past 8 --future 2 --step 12.5 --point 1 --count 2" in out


def test_the_report_fits_a_screen_and_verbose_lists_every_deck(edne):
    noisy = "import sys; print(*range(30), 'x' * 150, sep='\\n', file=sys.stderr); sys.exit(1)"
    command = shlex.join([Path(sys.executable).as_posix(), "-S", "-c", noisy])
    lines = edne("check", "--command", command, *(f"--only={name}" for name in FEW)).out.splitlines()
    assert len(lines) <= 40
    assert max(len(line) for line in lines if "--command" not in line) <= 120
    out = edne("check", "--command", command, "--verbose", "--only", "table1", "--only", "table5.deck").out
    assert out.count("FAIL  decks") == 2


@pytest.mark.parametrize(
    ("slip", "decks", "hints"),
    [
        (ROUNDED, FEW, ["--rtol"]),
        (('line.rstrip() or " "', "line.ljust(133)"), FEW, ["--rtol"]),
        (("    if not value:\n", '    return f"{value:17.8E}"\n    if not value:\n'), FEW, ["--rtol"]),
        (("value < 2.0**-129", "value < 0"), ["largest_table"], ["--rtol", "quirk"]),
    ],
)
def test_the_tolerance_that_is_offered_passes(check, slip, decks, hints):
    outcome = check(slip, decks=decks)
    (offer,) = (line for line in outcome.out.splitlines() if line.endswith("would pass."))
    assert (hints_in(outcome), check(slip, decks=decks, options=offer.split()[:-2]).status) == (hints, 0)


def test_wrong_values_are_told_from_last_digits(check):
    text = " ".join(check(ROUNDED, ("mul(m, div", "mul(m + 1, div")).out.split())
    assert "Beyond what a tolerance allows, the differences lie only in MEAN" in text
    assert "would set those aside" in text
    assert "--rank 1 --mean" in text


def test_the_deck_shown_is_one_that_no_tolerance_would_pass(check):
    out = check(ROUNDED, ("56 //", "66 //"), options=["--rtol", "1e-9"]).out
    assert "The smallest is table5" in out
    assert "would pass 2 more of the decks" in out
    assert "--only table5 --save out --rtol 1e-09 --command" in out


def test_ignore_is_offered_for_a_banner(check):
    assert (hints_in(check(BANNER)), check(BANNER, options=["--ignore", "^My"]).status) == (["--ignore"], 0)


@pytest.mark.parametrize(
    ("slip", "deck", "words"),
    [
        (EMPTY_LOOPS, "past_bounds_reversed", "the loop runs once"),
        (("opt1 == 1", "opt1"), "option_without_point", "eight implied decimals"),
        (("else 8)", "else 0)"), "option_implied_point", "eight implied decimals"),
        (("0), half=1", "0), half=0"), "option_rounds_to_one", "which makes it 1"),
        (("int(add(div(past - 1, step), 1))", "int((past - 1) / step + 1.001)"), "step_loses_end_point", "is 20"),
        (("not cards or ", ""), "no_stop_card", "running out of cards"),
        (("while cards:", "while True:"), "ends_after_continue_card", "running out of cards"),
    ],
)
def test_a_quirk_is_named_when_it_explains_the_failure(check, slip, deck, words):
    answer = json.loads(check(slip, decks=[deck, "table5"], options=["--json"]).out)
    assert words in answer["decks"][0]["habits"][0]


def test_no_quirk_is_named_while_a_plain_deck_fails(check):
    assert (hints_in(check(EMPTY_LOOPS)), hints_in(check(EMPTY_LOOPS, MIRROR))) == (["quirk"], [])


def test_output_of_another_form_gets_one_message(check):
    out = check(('print(line.rstrip() or " ")', 'print("result:", line.split()[-1:])')).out
    assert out.count("not a printout") == 1
    assert "| result: ['1']" in out
    assert "pages, as `edne run` prints them, or CSV under the header kind,past,future,rank,count,value" in out


def test_a_count_of_points_that_no_arithmetic_gives_is_not_blamed_on_the_quirk(check):
    assert hints_in(check(("step), 1)) if step", "step), 0)) if step"), decks=["step_loses_end_point"])) == []


def test_a_crash_is_quoted_from_its_start_and_its_end(edne):
    crash = "import sys; print('TypeError', *range(900), 'Last', sep='\\n', file=sys.stderr); sys.exit(1)"
    out = edne("check", "--only", "table5", "--command", shlex.join([Path(sys.executable).as_posix(), "-c", crash])).out
    assert "| TypeError" in out
    assert "| Last" in out
    assert "| 400" not in out


def test_a_shells_operator_and_an_empty_output_are_named(edne):
    silent = shlex.join([Path(sys.executable).as_posix(), "-c", "pass"])
    err = edne("check", "--only", "table5", "--command", f"{silent} < {{deck}}").err
    assert "gets < as an argument" in err
    assert "printed nothing" in err


@pytest.mark.parametrize(
    ("slip", "deck", "words"),
    [
        (("int(exponent or 0) - ", "-"), "option_with_exponent", "tables are missing"),
        (('field.replace(" ", "0").part', '(field.replace(" ", "") or "0").part'), "blank_inside_step", "as zeros"),
        (("opt2 == 1", "opt2 >= 1"), "options_of_two", "(OPT2)"),
        (NO_OVERFLOW, "L999_N138", "FAC1 overflows"),
    ],
)
def test_a_slip_that_only_one_deck_shows(check, slip, deck, words):
    outcome = check(slip, decks=[deck, "step_zero"])
    assert outcome.out.startswith("1 of 2 decks fails.")
    assert words in " ".join(outcome.out.split())


def test_a_tolerance_passes_over_the_overflow_in_one_line(check):
    options = {"decks": ["L999_N138", "step_zero"], "options": ["--rtol", "1e-5"]}
    outcome = check(NO_OVERFLOW, **options)
    assert outcome.status == 0
    assert (outcome.out + outcome.err).count("L999_N138") == 1
    options["options"].append("--json")
    assert json.loads(check(NO_OVERFLOW, **options).out)["passed_over"] == ["L999_N138"]


def test_the_overflow_is_checked_if_it_alone_is_asked_for_or_the_folder_is_a_users(check):
    assert check(NO_OVERFLOW, decks=["L999_N138"], options=["--rtol", "1e-5"]).status == 1
    os.mkdir("mine")
    for name in "L999_N138", "step_zero":
        shutil.copy(DECKS / f"{name}.deck", "mine")
        shutil.copy(GOLDEN / f"{name}.prt", "mine")
    assert check(NO_OVERFLOW, decks=(), options=["mine", "--rtol", "1e-5"]).out.startswith("1 of 2 decks fails.")


def test_the_overflow_does_not_hide_the_tolerance_that_would_pass(check):
    decks = ["L999_N138", "step_loses_end_point"]
    (offer,) = (line for line in check(NO_OVERFLOW, ROUNDED, decks=decks).out.splitlines() if "would pass." in line)
    assert check(NO_OVERFLOW, ROUNDED, decks=decks, options=offer.split()[:-2]).status == 0


@pytest.mark.parametrize(
    ("slips", "named"),
    [
        ([TIES_UP], ["tie"]),
        ([("u > 0 and f % 5**u != 0", 'exact[7] in "02468"')], ["tie"]),  # to even
        ([MIDDLE], ["middle"]),
        ([CURVES_BY_N], ["order"]),
        ([TABLES_BY_N], ["order"]),
        ([counts("range(future, -1, -1)")], ["order"]),
        ([CURVES_BY_N, ROUNDED], ["order"]),
        ([('exact[8] >= "5"', 'exact[8] > "5"')], []),  # wrong at ties, and next to them
        ([TIES_UP, ("0, 0, 1", "0, 0, 0")], []),
        ([ROUNDED], []),
        ([MIRROR], []),
        ([MIDDLE, MIRROR], []),
        ([("e17(p[m, k])", "e17(p[m, k] * (2 * m != past + 1))")], []),  # that rank alone, but not mirrored
        ([counts("range(future)")], []),
        ([counts("[*range(1, future + 1), 1]")], []),
        ([("add(s, -x) - k, 1", "add(s, -x) - k, 2")], []),
        ([("range(l1, max(l1, l2) + 1)", "range(l1 + 1, max(l1, l2) + 2)")], []),
    ],
)
def test_a_slip_is_named_only_when_it_is_so(check, slips, named):
    outcome = check(*slips, decks=TELLING)
    assert outcome.status == 1
    assert slips_named_in(outcome) == named


def test_curves_in_another_order_are_not_called_wrong_or_missing(check):
    text = " ".join(check(CURVES_BY_N, decks=["one_block"]).out.split())
    assert "only in the curves (their order)." in text
    assert "missing" not in text


@pytest.mark.parametrize(("kept", "lost"), [("range(future)", "k=3"), ("range(1, future + 1)", "k=0")])
def test_the_curve_that_is_missing_is_named(check, kept, lost):
    out = check(counts(kept), decks=["one_observation", "option_with_exponent"]).out
    assert re.findall(r"L=\d+ N=\d+ k=\d+", out) == [f"L=12 N=3 {lost}"]
    assert "only in the curves (some are missing)." in out


def test_curves_that_are_all_alike_are_missed_from_their_own_l_and_n(check):
    (deck,) = json.loads(check(counts("range(future)"), decks=["one_observation"], options=["--json"]).out)["decks"]
    assert [line[-13:] for line in deck["differences"]] == ["(L=1 N=1 k=1)", "(L=1 N=2 k=2)", "(L=1 N=3 k=3)"]


def test_a_changed_line_keeps_its_carriage_control_on_both_sides(check):
    out = check(("{'MEAN':>12}", "{'MEAN':>11}"), decks=["table5"]).out
    assert 'expected "0        MEAN' in out
    assert 'found    "0       MEAN' in out


def test_a_shipped_golden_file_has_its_short_name(check):
    assert f"of {Path('golden', 'step_zero.prt')})" in check(counts("range(future)"), decks=["step_zero"]).out
