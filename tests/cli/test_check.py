import os
import shutil
from pathlib import Path

import pytest

from tests.support import DECKS, GOLDEN


@pytest.fixture
def clone(edne):
    shutil.copytree(DECKS, "decks")
    shutil.copytree(GOLDEN, "golden")


def test_the_project_passes(edne, clone):
    status, out, err = edne("check")
    assert (status, err) == (0, "")
    assert "747 cells equal to the scan, 148 errata, 0 unexplained" in out
    assert "3 frames compared" in out


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("table5.prt", "0.29437229E 00", "0.29437228E 00", "table L=17 N=5, rank 2, row 1"),
        ("step_zero.prt", "0.71428570E 00", "0.71428571E 00", "curve 1, point 1, P"),
        ("sample-plots/001_L16_N4_K0.4020", "460000000000", "460000000001", "K0.4020, line 2"),
        ("report/tables.tsv", "0.80952381E 00", "0.80952382E 00", "Table 1 (L=17 N=4), rank 1, row 0"),
        ("report/tables.tsv", "0.51127E18E 00", "0.51127E19E 00", "Table 1 (L=17 N=4), rank 3, row 0"),
        ("report/tables.tsv", "1\t17\t4\t1\t1\t", "1\t17\t4\t2\t1\t", "Table 1 (L=17 N=4), rank 1, row 1"),
        ("report/errata.tsv", "0.51127818E 00", "0.51127819E 00", "Table 1 (L=17 N=4), rank 3, row 0"),
    ],
)
def test_one_changed_digit_fails_and_is_named(edne, clone, file, old, new, named):
    path = Path("golden", file)
    path.write_text(path.read_text().replace(old, new, 1))
    status, out, _ = edne("check")
    assert (status, named in out) == (1, True)


def test_a_users_own_folders(edne):
    os.mkdir("in")
    os.mkdir("out")
    assert "nothing to check" in edne("check", "in", "out").out
    assert edne("check", "in", "out").status == 1
    shutil.copy(DECKS / "table5.deck", "in/mine.deck")
    status, out, _ = edne("check", "in", "out")
    assert (status, "no golden file" in out) == (1, True)
    edne("run", "in/mine.deck", "-o", "out/mine.prt")
    assert edne("check", "in", "out").status == 0
    edne("run", "in/mine.deck", "--arithmetic", "double", "-o", "out/mine.prt")
    assert (edne("check", "in", "out").status, edne("check", "in", "out", "--rtol", 1e-5).status) == (1, 0)
    assert edne("check", "in", "elsewhere").status == 2
