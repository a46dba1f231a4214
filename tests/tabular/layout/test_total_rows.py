"""A dated row that is labelled "Total" is data, unless the others add up to it. " / " separates lines."""

import numpy as np
import pandas as pd
import pytest

import edne

# Each case is a file, and the values that must be read from its column x.
TOTALS = {
    "total losses": (
        "year,kind,x / 1950,Partial,4 / 1950,Total,90 / 1951,Partial,7 / 1951,Total,60",
        [4, 90, 7, 60],
    ),
    "total lead, once equal to the dissolved": (
        "date,part,x / 1950-03-01,Dissolved,4 / 1950-03-01,Total,4 / 1950-04-01,Dissolved,3 / 1950-04-01,Total,8",
        [4, 4, 3, 8],
    ),
    "sums of dates": (
        "date,site,x / 1950-03-01,a,4 / 1950-04-01,a,7 / 1950-03-01,b,5 / 1950-04-01,b,1"
        " / 1950-03-01,Total,9 / 1950-04-01,Total,8",
        [4, 7, 5, 1],
    ),
    "sums of years, at the foot": (
        "date,site,x / 1950-03-01,a,4 / 1950-04-01,b,7 / 1951-03-01,a,5 / 1951-05-01,b,1"
        " / 1950-12-31,Total,11 / 1951-12-31,Total,6",
        [4, 7, 5, 1],
    ),
    "sums of each site's year": (
        "year,site,part,x / 1950,a,n,4 / 1950,a,s,7 / 1950,a,Total,11 / 1950,b,n,5 / 1950,b,s,1 / 1950,b,Total,6",
        [4, 7, 5, 1],
    ),
    "sums above their parts": (
        "year,site,part,x / 1950,a,Total,11 / 1950,a,n,4 / 1950,a,s,7 / 1950,b,Total,6 / 1950,b,n,5 / 1950,b,s,1",
        [4, 7, 5, 1],
    ),
    "a sum that includes a total loss": (
        "year,kind,x / 1950,Partial,4 / 1950,Total,90 / 1950,Partial,7 / 1950,Total,101 / 1951,Total,60",
        [4, 90, 7, 60],
    ),
    "a sum of rounded parts": (
        "year,site,x / 1950,a,4.1 / 1950,b,7.2 / 1950,c,1.3 / 1950,d,2.2 / 1950,e,3.3 / 1950,Total,18.2",
        [4.1, 7.2, 1.3, 2.2, 3.3],
    ),
    "a part with a letter": ("year,site,x / 1950,a,4s / 1950,b,7 / 1950,Total,11 / 1951,a,5", [4, 7, 5]),
    "a part with a letter, and no label": ("x / 5 / 7s / 9 / 4 / 2 / 27", [5, 7, 9, 4, 2]),
    "a code among the parts": ("year,site,x / 1950,a,4 / 1950,b,7 / 1950,c,-9999 / 1950,Total,11", [4, 7]),
    "a sum of zeros": ("year,site,x / 1950,a,0 / 1950,Sum,0 / 1951,a,4 / 1951,b,7 / 1951,Sum,11", [0, 4, 7]),
    "a mean beside a sum": (
        "year,site,rain,x / 1950,a,40,4 / 1950,b,75,8 / 1950,Total,115,6 / 1951,a,20,1",
        [4, 8, 1],
    ),
    "months that add up by chance": (
        "year,month,kind,x / 1950,1,Partial,4 / 1950,2,Partial,7 / 1950,3,Total,90",
        [4, 7, 90],
    ),
    "in a month's place": ("year,month,x / 1950,Jan,4 / 1950,Feb,7 / 1950,Total,90 / 1951,Jan,5", [4, 7, 5]),
    "a mean in a month's place": ("year,month,x / 1950,Jan,4 / 1950,Feb,8 / 1950,Mean,6 / 1951,Jan,5", [4, 8, 5]),
    "a subtotal": ("year,site,x / 1950,a,4 / 1950,Subtotal,90 / 1951,a,5", [4, 5]),
}


def as_file(lines):
    return lines.replace(" / ", "\n") + "\n"


@pytest.mark.parametrize("case", TOTALS)
def test_a_dated_total_is_skipped_only_if_it_is_a_summary(read, case):
    lines, values = TOTALS[case]
    assert read(as_file(lines), "x").values.tolist() == values


def test_a_total_that_is_kept_gets_a_note(read):
    assert (
        "line 3 and 1 other line are labelled as a total but read as data"
        in read(as_file(TOTALS["total losses"][0])).notes[0]
    )


def test_where_can_select_the_total_rows(read):
    assert read(as_file(TOTALS["sums of dates"][0]), where="site=total").values.tolist() == [9, 8]


def test_total_losses_count_in_the_worst_year(tmp_path):
    rows = [f"{year},Partial,{loss}\n" for year in range(2001, 2007) for loss in (year - 1990, 30)]
    rows.insert(5, "2003,Total,3000\n")
    (tmp_path / "claims.csv").write_text("year,kind,loss\n" + "".join(rows))
    assert edne.losses(tmp_path / "claims.csv").worst_year.total == 13 + 30 + 3000


def write_rounded_losses(tmp_path, error=0):
    """Write three rounded losses and their total for each of 30 years, adding `error` to the tenth total."""
    parts = np.random.default_rng(1).uniform(10, 90, (30, 3))
    cells = np.c_[parts, parts.sum(axis=1) + error * (np.arange(30) == 9)].round(1)
    frame = pd.DataFrame({"year": np.arange(1990, 2020).repeat(4), "kind": ["Wind", "Hail", "Flood", "Total"] * 30})
    frame.assign(loss=cells.ravel()).to_csv(tmp_path / "losses.csv", index=False)
    return tmp_path / "losses.csv"


def test_totals_are_recognised_despite_rounding(tmp_path):
    assert edne.losses(write_rounded_losses(tmp_path)).events == 90
    assert "no row has" not in " ".join(edne.losses(write_rounded_losses(tmp_path), where="kind!=Total").notes)


def test_a_total_that_does_not_add_up_among_true_sums_gets_a_caution(tmp_path):
    result = edne.losses(write_rounded_losses(tmp_path, error=5))
    assert (result.events, result.cautions[0].name) == (91, "total")


def test_totals_in_a_dataframe_are_kept_with_a_caution(tmp_path):
    frame = pd.read_csv(write_rounded_losses(tmp_path))
    assert (
        edne.losses(frame)
        .cautions[0]
        .text.startswith('line 4 and 29 other lines are labelled like a summary ("Total")')
    )
    for where in "kind=Total", "kind!=Total":
        assert "total" not in [caution.name for caution in edne.losses(frame, where=where).cautions]
