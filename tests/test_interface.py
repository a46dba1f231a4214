"""Check the public names as `help`, an editor and a type checker see them."""

import dataclasses
import inspect
import re
import subprocess
import sys
import typing

import pytest

import edne
from edne.errors import InputError
from edne.tabular import ReadKeywords, ReadOptions
from tests.support import ROOT, WINDS

TAKE_OPTIONS = ["alarm", "assess", "cycles", "fleet", "losses", "read_record"]
THEORY_NAMES = ["Exceedances", "ExceededFraction", "LargeSamples", "RareExceedances", "least_past"]


@pytest.mark.parametrize("name", TAKE_OPTIONS + THEORY_NAMES)
def test_help_is_short_and_explains_every_keyword(name):
    public = getattr(edne, name)
    signature, text = inspect.signature(public), inspect.getdoc(public)
    assert len(str(signature)) < 900
    assert not re.search(r"\._|edne\.(records|tabular|answers)", str(signature))
    assert all(f"\n{heading}\n---" in text for heading in ("Parameters", "Returns", "Examples"))
    entries = re.findall(r"(?m)^([\w, ]+)(?: : .*)?\n    \S", text)
    assert set(signature.parameters) <= set(", ".join(entries).split(", "))
    hints = typing.get_type_hints(public.__init__ if inspect.isclass(public) else public)
    assert next(iter(signature.parameters)) in hints


def test_the_typed_keywords_match_the_read_options():
    assert ReadKeywords.__annotations__ == {each.name: each.type for each in dataclasses.fields(ReadOptions)}


def test_a_type_checker_catches_wrong_keywords_and_types(tmp_path):
    pytest.importorskip("mypy")
    calls = 'column="x", header_line=2, missing=[-9]', 'colum="x"', 'header_line="two"'
    (tmp_path / "user.py").write_text("import edne\n" + "".join(f'edne.assess("a", 4, {call})\n' for call in calls))
    command = [sys.executable, "-m", "mypy", "--no-error-summary", tmp_path / "user.py"]
    report = subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout
    assert re.findall(r"user.py:(\d): error.*?(colum|header_line)", report) == [("3", "colum"), ("4", "header_line")]


def test_a_copied_result_keeps_its_fields_but_cannot_be_drawn():
    found = edne.assess(WINDS, 4)
    assert list(vars(found)) == [each.name for each in dataclasses.fields(found)]
    assert "JSON keys" in type(found).__doc__
    copy = dataclasses.replace(found, future=5)
    assert copy.to_dict() == found.to_dict() | {"future": 5}
    assert repr(copy).startswith("Assessment(")
    with pytest.raises(InputError, match=r"dataclasses\.replace"):
        copy.plot()


def test_returned_types_can_be_imported():
    deck = edne.punch(past=3, future=1, step=1)
    run = edne.Run(deck)
    assert type(deck) is edne.Deck
    assert type(next(run.tables())) is edne.Table
    assert type(next(run.curves())) is edne.Curve
    assert type(edne.assess([1, 2, 3], 1).cautions[0]) is edne.Caution
    for name in ("assess", "losses", "cycles", "fleet", "alarm", "check", "diff", "trace", "read_record"):
        returned = typing.get_type_hints(getattr(edne, name))["return"]
        assert getattr(edne, returned.__name__) is returned
