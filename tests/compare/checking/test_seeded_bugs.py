"""The report for a port with a seeded bug must point to that bug, and blame nothing else.

Each bug is a pair (correct text, faulty text) that is applied to the source of exact_port.py, which otherwise passes.
"""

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
SMALL_DECKS = ("continue_card_negative", "past_bounds_reversed", "table5")
HINTS = ("--rtol", "--atol", "--ignore", "quirk")

# Seeded bugs, as (correct text, faulty text).
MIRROR = ("p[past - m + 1, future - k]", "p[past - m + 1, k]")
ROUNDED = ("word(p * r, q * s)", "word(p * r, q * s, 1)")
BANNER = ("while cards:", 'print("My port")\nwhile cards:')
EMPTY_LOOPS = ("max(l1, l2)", "l2")
NO_OVERFLOW = ("min(value, (2**27 - 1) * 2.0**100)", "value")
TIES_UP = (" and not tie_rounds_down", "")
MIDDLE = ("ranks[(past + 1) // 2 :]", "ranks[past // 2 :]")
CURVE_LOOP = "range(future + 1):\n        pairs"
CURVES_BY_N = ("in sizes if opt2", "in sorted(sizes, key=lambda size: size[::-1]) if opt2")
TABLES_BY_N = ("in sizes if opt1", "in sorted(sizes, key=lambda size: size[::-1]) if opt1")
# These decks expose bugs in rounding ties, in the middle rank of an odd L, and in the order of the output.
DIAGNOSTIC_DECKS = ("decimal_ties", "one_block", "one_observation", "step_zero", "table5")


def curve_loop_bug(k_values):
    """Return a bug that makes the port draw curves for the values of k in the expression `k_values`."""
    return CURVE_LOOP, CURVE_LOOP.replace("range(future + 1)", k_values)


def run_in_process(argv, streams, *limits):
    """Replace `run_bounded`, running the port in this process for speed. test_ports.py uses real processes."""
    with standard_streams(streams):
        try:
            exec(compiled(Path(argv[-1]).read_text(encoding="utf-8")), {})
        except (ValueError, IndexError):  # The port ran out of cards.
            return "exited with status 1"
    return ""


@cache
def compiled(source):
    return compile(source, "port.py", "exec")


@pytest.fixture
def check(edne, monkeypatch):
    """Return a function that seeds the exact port with the given bugs and runs `edne check` on it."""
    monkeypatch.setattr("edne.compare.checking.port.run_bounded", run_in_process)

    def run(*bugs, decks=SMALL_DECKS, options=()):
        source = SOURCE
        for right, wrong in bugs:
            assert source.count(right) == 1
            source = source.replace(right, wrong)
        Path("port.py").write_text(source, encoding="utf-8")
        return edne("check", "--command", COMMAND, *(f"--only={name}" for name in decks), *options)

    return run


def hints_in(outcome):
    """Return the `HINTS` that a report mentions, ignoring its closing command for rerunning one deck."""
    return [hint for hint in HINTS if hint in (outcome.out + outcome.err).partition("To check one deck")[0]]


def options_in(offer):
    """Return the flags at the end of a sentence that suggests a tolerance."""
    return offer.partition("would pass with")[2].removesuffix(".").split()


def diagnoses_in(outcome):
    """Return the diagnoses that a report mentions, out of "tie", "middle" and "order"."""
    return sorted({*re.findall(r"\b(tie|middle|order)\b", outcome.out + outcome.err)})


def test_port_written_from_the_porting_guide_passes_every_deck(check):
    assert check(decks=()).status == 0


def test_square_root_golden_file_has_the_hash_of_the_simulator_output():
    digest = hashlib.sha256((GOLDEN / "square_root.prt").read_bytes()).hexdigest()
    assert digest == "f413615ccceb571c8c5255f09360ec7bcc78a7b382621cc338f84b313de75295"


@pytest.mark.parametrize(
    ("bug", "parts"),
    [
        (MIRROR, ["mirrored"]),
        (("(k + m) * (future - k)", "(k + m) * (future + k)"), ["computed", "mirrored"]),  # wrong recurrence
        (("mul(m, div", "mul(m + 1, div"), ["mean"]),
        (("(s + 1), div", "s, div"), ["sdev"]),
        (("add(s, -x) - k, 1", "add(s, -x) - k, 2"), ["curves"]),  # wrong values
        (("step), 1)) if step", "step), 0)) if step"), ["curves"]),  # one point too few
        (("56 //", "66 //"), ["layout"]),  # wrong page length
        (("PAST OBS", "PAST  OBS"), ["layout"]),  # changed heading
    ],
)
def test_bug_is_located_in_the_right_part_with_no_false_hint(check, bug, parts):
    outcome = check(bug, options=["--json"])
    assert (outcome.status, json.loads(outcome.out)["parts"], hints_in(outcome)) == (1, parts, [])


def test_report_gives_location_smallest_deck_and_working_trace_and_rerun_commands(check, edne):
    outcome = check(MIRROR)
    lines = outcome.out.splitlines()
    assert (lines[0], lines[-1], hints_in(outcome)) == ("3 of 3 decks fail.", "FAILED", [])
    text = " ".join(outcome.out.split())
    assert "only in the probabilities for ranks above (L + 1) / 2" in text
    assert ("match: the first half of the ranks, the MEAN rows, the SDEV rows, the curves and the layout") in text
    assert "continue_card_negative. These values differ in table L=3 N=2: rank k expected your port 3 0 " in text
    assert "your port 3 0 0.99999998E-01 0.59999999E 00" in text

    trace, rerun_command = (shlex.split(line.partition("edne")[2]) for line in lines if " edne " in line)
    assert "as 0.99999998E-01" in edne(*trace).out
    outcome = edne(*rerun_command)
    assert outcome.status == 1
    assert hints_in(outcome) == []
    assert Path("out", "continue_card_negative.prt").exists()


def test_the_trace_of_a_curve_has_the_step_of_its_own_case(check, edne):
    out = check(("add(n, x), -1)", "add(n, x), -1 + (past == 8))"), decks=["mixed_3"]).out
    assert "edne trace --past 8 --future 2 --step 12.5 --point 1 --count 2" in out


def test_the_report_fits_a_screen_and_verbose_lists_every_deck(edne):
    noisy = "import sys; print(*range(30), 'x' * 150, sep='\\n', file=sys.stderr); sys.exit(1)"
    command = shlex.join([Path(sys.executable).as_posix(), "-S", "-c", noisy])
    lines = edne("check", "--command", command, *(f"--only={name}" for name in SMALL_DECKS)).out.splitlines()
    assert len(lines) <= 40
    assert max(len(line) for line in lines if "--command" not in line) <= 120
    out = edne("check", "--command", command, "--verbose", "--only", "table1", "--only", "table5.deck").out
    assert out.count("FAIL  decks") == 2


@pytest.mark.parametrize(
    ("bug", "decks", "hints"),
    [
        (ROUNDED, SMALL_DECKS, ["--rtol"]),
        (('line.rstrip() or " "', "line.ljust(133)"), SMALL_DECKS, ["--rtol"]),  # trailing blanks
        # Numbers are printed in Python's E format.
        (("    if not value:\n", '    return f"{value:17.8E}"\n    if not value:\n'), SMALL_DECKS, ["--rtol"]),
        (("value < 2.0**-129", "value < 0"), ["largest_table"], ["--rtol", "quirk"]),  # no underflow
    ],
)
def test_the_tolerance_that_is_offered_passes(check, bug, decks, hints):
    outcome = check(bug, decks=decks)
    (offer,) = (line for line in outcome.out.splitlines() if "would pass with" in line)
    assert (hints_in(outcome), check(bug, decks=decks, options=options_in(offer)).status) == (hints, 0)


def test_wrong_values_are_distinguished_from_last_digit_differences(check):
    text = " ".join(check(ROUNDED, ("mul(m, div", "mul(m + 1, div")).out.split())
    assert "The differences that a tolerance would not fix are only in the MEAN rows." in text
    assert "those differences would be accepted" in text
    assert "--rank 1 --mean" in text


def test_the_deck_shown_is_one_that_no_tolerance_would_pass(check):
    out = check(ROUNDED, ("56 //", "66 //"), options=["--rtol", "1e-9"]).out
    assert "The simplest failing deck is table5" in out
    assert "2 more decks would pass" in out
    assert "--only table5 --save out --rtol 1e-09 --command" in out


def test_ignore_is_offered_for_a_banner(check):
    assert (hints_in(check(BANNER)), check(BANNER, options=["--ignore", "^My"]).status) == (["--ignore"], 0)


@pytest.mark.parametrize(
    ("bug", "deck", "expected_text"),
    [
        (EMPTY_LOOPS, "past_bounds_reversed", "the loop runs once"),
        (("opt1 == 1", "opt1"), "option_without_point", "8 implied decimal places"),
        (("else 8)", "else 0)"), "option_implied_point", "8 implied decimal places"),
        (("0), half=1", "0), half=0"), "option_rounds_to_one", "which makes it exactly 1"),
        (("int(add(div(past - 1, step), 1))", "int((past - 1) / step + 1.001)"), "step_loses_end_point", "is 20"),
        (("not cards or ", ""), "no_stop_card", "running out of cards"),
        (("while cards:", "while True:"), "ends_after_continue_card", "running out of cards"),
    ],
)
def test_a_quirk_is_named_when_it_explains_the_failure(check, bug, deck, expected_text):
    answer = json.loads(check(bug, decks=[deck, "table5"], options=["--json"]).out)
    assert expected_text in answer["decks"][0]["habits"][0]


def test_no_quirk_is_named_while_a_deck_without_quirks_fails(check):
    assert (hints_in(check(EMPTY_LOOPS)), hints_in(check(EMPTY_LOOPS, MIRROR))) == (["quirk"], [])


def test_unrecognised_output_format_gets_one_message(check):
    out = check(('print(line.rstrip() or " ")', 'print("result:", line.split()[-1:])')).out
    assert out.count("not a printout") == 1
    assert "| result: ['1']" in out
    assert "pages, as `edne run` prints them, or CSV with the header kind,past,future,rank,count,value" in out


def test_point_count_that_no_arithmetic_gives_is_not_blamed_on_a_quirk(check):
    assert hints_in(check(("step), 1)) if step", "step), 0)) if step"), decks=["step_loses_end_point"])) == []


def test_a_crash_is_quoted_from_its_start_and_its_end(edne):
    crash = "import sys; print('TypeError', *range(900), 'Last', sep='\\n', file=sys.stderr); sys.exit(1)"
    out = edne("check", "--only", "table5", "--command", shlex.join([Path(sys.executable).as_posix(), "-c", crash])).out
    assert "| TypeError" in out
    assert "| Last" in out
    assert "| 400" not in out


def test_shell_operator_and_empty_output_each_get_a_note(edne):
    silent = shlex.join([Path(sys.executable).as_posix(), "-c", "pass"])
    err = edne("check", "--only", "table5", "--command", f"{silent} < {{deck}}").err
    assert "receives < as an argument" in err
    assert "printed nothing" in err


@pytest.mark.parametrize(
    ("bug", "deck", "expected_text"),
    [
        (("int(exponent or 0) - ", "-"), "option_with_exponent", "tables are missing"),
        (('.lstrip().replace(" ", "0")).groups', '.replace(" ", "")).groups'), "blank_inside_step", "as zeros"),
        (("opt2 == 1", "opt2 >= 1"), "options_of_two", "(OPT2)"),
        (NO_OVERFLOW, "L999_N138", "FAC1 overflows"),
    ],
)
def test_bug_that_affects_only_one_deck_is_explained(check, bug, deck, expected_text):
    outcome = check(bug, decks=[deck, "step_zero"])
    assert outcome.out.startswith("1 of 2 decks fails.")
    assert expected_text in " ".join(outcome.out.split())


def test_tolerance_skips_the_overflow_deck_and_says_so_once(check):
    options = {"decks": ["L999_N138", "step_zero"], "options": ["--rtol", "1e-5"]}
    outcome = check(NO_OVERFLOW, **options)
    assert outcome.status == 0
    assert (outcome.out + outcome.err).count("L999_N138") == 1
    options["options"].append("--json")
    assert json.loads(check(NO_OVERFLOW, **options).out)["passed_over"] == ["L999_N138"]


def test_overflow_deck_is_checked_when_selected_alone_or_in_a_user_folder(check):
    assert check(NO_OVERFLOW, decks=["L999_N138"], options=["--rtol", "1e-5"]).status == 1
    os.mkdir("mine")
    for name in "L999_N138", "step_zero":
        shutil.copy(DECKS / f"{name}.deck", "mine")
        shutil.copy(GOLDEN / f"{name}.prt", "mine")
    assert check(NO_OVERFLOW, decks=(), options=["mine", "--rtol", "1e-5"]).out.startswith("1 of 2 decks fails.")


def test_the_overflow_does_not_hide_the_tolerance_that_would_pass(check):
    decks = ["L999_N138", "step_loses_end_point"]
    (offer,) = (line for line in check(NO_OVERFLOW, ROUNDED, decks=decks).out.splitlines() if "would pass with" in line)
    assert check(NO_OVERFLOW, ROUNDED, decks=decks, options=options_in(offer)).status == 0


@pytest.mark.parametrize(
    ("bugs", "diagnoses"),
    [
        ([TIES_UP], ["tie"]),
        ([("u > 0 and f % 5**u != 0", 'exact[7] in "02468"')], ["tie"]),  # rounds ties to even
        ([MIDDLE], ["middle"]),
        ([CURVES_BY_N], ["order"]),
        ([TABLES_BY_N], ["order"]),
        ([curve_loop_bug("range(future, -1, -1)")], ["order"]),
        ([CURVES_BY_N, ROUNDED], ["order"]),
        ([('exact[8] >= "5"', 'exact[8] > "5"')], []),  # wrong at ties, and next to them
        ([TIES_UP, ("0, 0, 1", "0, 0, 0")], []),  # the square root is wrong too
        ([ROUNDED], []),
        ([MIRROR], []),
        ([MIDDLE, MIRROR], []),
        ([("e17(p[m, k])", "e17(p[m, k] * (2 * m != past + 1))")], []),  # middle rank wrong, but not by mirroring
        ([curve_loop_bug("range(future)")], []),
        ([curve_loop_bug("[*range(1, future + 1), 1]")], []),  # one curve missing and another repeated
        ([("add(s, -x) - k, 1", "add(s, -x) - k, 2")], []),
        ([("range(l1, max(l1, l2) + 1)", "range(l1 + 1, max(l1, l2) + 2)")], []),  # every L is one too large
    ],
)
def test_tie_middle_and_order_diagnoses_appear_only_when_true(check, bugs, diagnoses):
    outcome = check(*bugs, decks=DIAGNOSTIC_DECKS)
    assert outcome.status == 1
    assert diagnoses_in(outcome) == diagnoses


def test_curves_in_another_order_are_not_called_wrong_or_missing(check):
    text = " ".join(check(CURVES_BY_N, decks=["one_block"]).out.split())
    assert "only in the curves (they are out of order)." in text
    assert "missing" not in text


@pytest.mark.parametrize(("kept", "lost"), [("range(future)", "k=3"), ("range(1, future + 1)", "k=0")])
def test_the_curve_that_is_missing_is_named(check, kept, lost):
    out = check(curve_loop_bug(kept), decks=["one_observation", "option_with_exponent"]).out
    assert re.findall(r"L=\d+ N=\d+ k=\d+", out) == [f"L=12 N=3 {lost}"]
    assert "only in the curves (some are missing)." in out


def test_identical_missing_curves_are_attributed_to_the_right_l_and_n(check):
    (deck,) = json.loads(check(curve_loop_bug("range(future)"), decks=["one_observation"], options=["--json"]).out)[
        "decks"
    ]
    subjects = [re.search(r"\((.*?)\): missing", line)[1] for line in deck["differences"]]
    assert subjects == ["L=1 N=1 k=1", "L=1 N=2 k=2", "L=1 N=3 k=3"]


def test_a_changed_line_keeps_its_carriage_control_on_both_sides(check):
    out = check(("{'MEAN':>12}", "{'MEAN':>11}"), decks=["table5"]).out
    assert 'expected "0        MEAN' in out
    assert 'found    "0       MEAN' in out


def test_shipped_golden_file_is_shown_by_its_short_path(check):
    assert f"of {Path('golden', 'step_zero.prt')})" in check(curve_loop_bug("range(future)"), decks=["step_zero"]).out


@pytest.mark.parametrize(
    ("bug", "deck", "rule"),
    [
        (("int(exponent or 0)", "abs(int(exponent or 0))"), "negative_exponent", "may be negative"),
        (("int(exponent or 0)", 'int("E" in field and exponent or 0)'), "exponent_without_e", "a sign and no E"),
        (('", field.lstrip()', '", field.strip()'), "blank_after_exponent", "blank after an exponent"),
        (('-size if sign == "-" else size', "size"), "explicit_signs", "may have a sign"),
        (("opt2 == 1", "abs(opt2 - 1) < 1e-6"), "curve_option_near_one", "exactly 1"),
        (("[:3]) <= 0", "[:3]) < 0"), "continue_card_zero", "card of 0 stops"),
        (("[:3]) <= 0", "[2]) <= 0"), "continue_card_above_nine", "any number above zero"),
        (("future, delm)", "future, delm or 1)"), "step_not_carried_over", "blank DELM"),
        (("(0)[:3])", "(0).rstrip())"), "sequence_numbers", "73-80"),
    ],
)
def test_failure_on_a_deck_for_a_card_rule_names_the_rule(check, bug, deck, rule):
    outcome = check(bug, decks=[deck])
    assert outcome.status == 1
    assert rule in outcome.out.partition(f"{deck} tests this card rule: ")[2]


def test_no_card_rule_is_named_for_a_bug_that_ordinary_decks_show_or_a_tolerance_accepts(check):
    trailing_blanks = ('line.rstrip() or " "', "line.ljust(133)")
    for bug, decks in (MIRROR, ["negative_exponent", "table5"]), (trailing_blanks, ["negative_exponent"]):
        outcome = check(bug, decks=decks)
        assert (f"0 of {len(decks)} match" in outcome.out, "card rule" in outcome.out) == (True, False)
