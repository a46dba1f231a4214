import json
from pathlib import Path

import numpy as np
import pytest


@pytest.mark.parametrize(
    ("command", "opening", "key"),
    [
        ("losses", "The chance that a year's total passes 677.5 is", "fitted"),
        ("cycles", "There is a cycle of", "backtest"),
        ("fleet", "Expect", "total"),
    ],
)
def test_the_answer_comes_first_and_the_model_is_owned(edne, command, opening, key):
    status, out, _ = edne(command, "--example")
    assert (status, out.startswith(opening), "This is a model" in out) == (0, True, True)
    assert key in json.loads(edne(command, "--example", "--json").out)


def test_no_cycle_is_an_answer(edne):
    np.savetxt("rain.txt", np.random.default_rng(1).normal(size=60))
    status, out, _ = edne("cycles", "rain.txt")
    assert (status, "no cycle to forecast from" in out, "can hide a real cycle" in out, "naive guess" in out) == (
        0,
        True,
        True,
        True,
    )


def test_a_remote_loss_is_not_given_false_digits(edne):
    out = edne("losses", "--example", "--level", 1e5).out
    assert ("is under 1 in a million with the record's sizes" in out, "infinite" in out) == (True, True)


def test_the_flags_for_reading_are_shared(edne):
    rows = "".join(
        f"{site};{age},5;{state}\n"
        for site in "AB"
        for age, state in ((50, "Removed"), (170, "removed"), (120, "running"))
    )
    Path("pumps.csv").write_text(f"Pumps\nSite;Hours;State\n{rows}Total;1023;\n")
    command = "fleet", "pumps.csv", "--interval", 100, "--usage", 75, "--column", "hours", "--status", "state", "--json"
    pooled, one = edne(*command), edne(*command, "--where", "site=B")
    assert (json.loads(pooled.out)["running"], "--where" in pooled.err, json.loads(one.out)["removals"]) == (2, True, 2)
    assert "--interval is needed" in edne("fleet", "pumps.csv").err
