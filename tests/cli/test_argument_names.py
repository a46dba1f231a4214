"""Tests that an error about an argument's range names the flag in the shell, and the keyword in Python."""

import pytest

from edne import InputError, assess, least_past


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("prob --past 3 --rank 4 --future 2", "--rank must be from 1 to --past (3), not 4"),
        ("size --confidence 2 --future 4", "--confidence must be a number between 0 and 1"),
        ("cycles --example --ahead 0", "--ahead must be a whole number"),
        ("losses --example --level 0", "--level must be above 0"),
        ("assess --example --future 1 --extrapolate --period 1", "--period must be above 1"),
        ("assess data.csv --future 1 --last-line 0", "--last-line must be a whole number"),
    ],
)
def test_shell_names_the_flag(edne, command, message):
    status, _, err = edne(*command.split())
    assert status == 2
    assert message in err


def test_python_names_the_keyword():
    with pytest.raises(InputError, match=r"^`confidence` must be a number between 0 and 1"):
        least_past(2, future=4)
    with pytest.raises(InputError, match=r"^`levels` must be finite"):
        assess([3, 9, 4], 1, levels=[float("inf")])
