"""The output and options of the `edne fleet` command."""

import json
from pathlib import Path

import pytest

FANS = {"age": [*range(50, 2000, 50), 2000], "status": ["failed"] * 39 + ["censored"], "count": [1] * 39 + [741]}
AGE_FLAGS = "--interval", 200, "--usage", 300


def test_a_fleet_that_outlives_its_record_gets_no_mean_life(edne, opening):
    assert "95% of units survive to 2,000, where" in opening("fleet", FANS, *AGE_FLAGS)
    out = edne("fleet", "record.csv", *AGE_FLAGS).out
    assert "mean life of" not in out
    assert "mean residual life" not in out
    result = json.loads(edne("fleet", "record.csv", *AGE_FLAGS, "--json").out)
    assert result["warnings"] == ["beyond", "outlived"]
    assert result["mean_life"] > 20_000
    assert (result["source"]["first_line"], result["source"]["last_line"]) == (2, 41)
    assert "mean residual life" in edne("fleet", "record.csv", *AGE_FLAGS, "--limit", 2000).out


@pytest.mark.parametrize(
    ("flags", "phrases"),
    [
        ((), ["periods of 300 (", "older than any observed", "assumed to be still running", "Read 40 rows"]),
        (("--limit", 2000), ["immediate removal of 741 running units already at or beyond the age limit"]),
        (("--interval", 1000), ["only 2 age intervals, which is too few to show wear-out"]),
    ],
)
def test_summary_includes_the_cautions(opening, flags, phrases):
    summary = opening("fleet", FANS, *AGE_FLAGS, *flags)
    assert [phrase for phrase in phrases if phrase not in summary] == []


def test_count_and_entry_options_select_columns_with_other_names(edne):
    Path("fans.csv").write_text("age,status,fans,from\n50,F,2,0\n170,F,1,120\n200,S,7,100\n", "utf-8")
    command = "fleet", "fans.csv", "--interval", 100, "--usage", 75, "--json"
    assert '3 "fans", 4 "from"' in edne(*command).err
    result = json.loads(edne(*command, "--count", "fans", "--entry", "from").out)
    assert (result["running"], [row["exposure"] for row in result["table"]], result["notes"]) == (7, [100, 750], [])


def test_caution_gives_the_oldest_age_when_the_table_ends_beyond_it(edne):
    Path("fleet.csv").write_text("age,status,count\n500,F,10\n1900,F,30\n2050,S,1697\n", encoding="utf-8")
    out = edne("fleet", "fleet.csv", "--interval", 500, "--usage", 100).out
    assert "2,500, where the life table ends (the oldest age observed is 2,050)" in out


def test_fleet_accepts_the_common_reading_options(edne):
    rows = "".join(
        f"{site};{age},5;{state}\n"
        for site in "AB"
        for age, state in ((50, "Removed"), (170, "removed"), (120, "running"))
    )
    Path("pumps.csv").write_text(f"Pumps\nSite;Hours;State\n{rows}Total;1023;\n", "utf-8")
    command = "fleet", "pumps.csv", "--interval", 100, "--usage", 75, "--column", "hours", "--status", "state", "--json"
    pooled, one = edne(*command), edne(*command, "--where", "site=B")
    assert json.loads(pooled.out)["running"] == 2
    assert "--where" in pooled.err
    assert json.loads(one.out)["removals"] == 2
    assert "--interval is required" in edne("fleet", "pumps.csv").err
