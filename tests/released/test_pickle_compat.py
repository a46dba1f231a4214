"""Check the table that maps the names in old pickles to today's classes and functions."""

import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from edne.pickle_compat import NEW_NAMES, REMAINING_MODULES
from tests.support import ROOT

LINES = Path(__file__).with_name("pickled_names.txt").read_text(encoding="utf-8").splitlines()
PICKLED_NAMES = [line for line in LINES if not line.startswith("#")]


def test_every_name_that_a_release_could_pickle_resolves():
    for qualified_name in PICKLED_NAMES:
        module, _, name = qualified_name.rpartition(".")
        assert callable(pickle.loads(f"c{module}\n{name}\n.".encode())), qualified_name


def test_the_table_holds_only_names_that_could_be_pickled():
    assert {f"edne.{name}" for name in NEW_NAMES} <= set(PICKLED_NAMES)


def test_no_placeholder_hides_a_real_module():
    old_modules = {name.rpartition(".")[0] for name in NEW_NAMES}
    paths = {module: ROOT.joinpath("edne", *module.split(".")) for module in old_modules}
    existing = {
        module for module, path in paths.items() if path.with_suffix(".py").exists() or (path / "__init__.py").exists()
    }
    assert existing == REMAINING_MODULES


@pytest.mark.parametrize("module", ["edne.cautions", "edne.emulator.reader"], ids=["removed", "remaining"])
def test_an_unknown_name_is_an_attribute_error(module):
    assert not hasattr(import_module(module), "NoSuchClass")


def test_registering_the_placeholders_does_not_load_numpy():
    subprocess.run([sys.executable, "-c", "import sys, edne; assert 'numpy' not in sys.modules"], check=True)
