"""The examples in the README, the pages, the docstrings and --help."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import edne
from edne.cli import COMMANDS
from tests.support import ROOT

PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    ROOT / "golden" / "README.md",
    *sorted((ROOT / "docs").glob("*.md")),
]
posix = pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")


def blocks(page, language):
    return "".join(re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8")))


def status_of(output):
    if "columns 7-9" in output:  # the example of a refusal
        return 2
    return 1 if "printouts differ" in output or output.rstrip().endswith("FAILED") else 0


@pytest.fixture
def shell(tmp_path):
    """Runs a command in a copy of the project's data."""
    for folder in ("decks", "golden"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return lambda line: subprocess.run(line, shell=True, cwd=tmp_path, env=environment, capture_output=True, text=True)


@posix
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name)
def test_console_examples(page, shell):
    for example in re.split(r"(?m)^\$ ", blocks(page, "console"))[1:]:
        line, _, expected = example.partition("\n")
        done = shell(line)
        assert done.returncode == status_of(expected), line
        pattern = ".*".join(map(re.escape, re.split(r" ?\.\.\.\n?", expected.rstrip())))
        assert re.fullmatch(pattern, done.stdout.rstrip(), re.DOTALL), f"{line}\n{done.stdout[:1000]}"


@posix
@pytest.mark.parametrize("command", COMMANDS)
def test_help_examples(command, shell):
    examples = shell(f"edne {command} --help").stdout.partition("examples:")[2].strip().splitlines()
    assert examples
    for line in examples:
        done = shell(line)
        assert done.returncode == 0, done.stderr


def test_python_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = doctest.DocTestParser().get_doctest(
        blocks(ROOT / "docs" / "python.md", "pycon"), {}, "python.md", None, 0
    )
    modules = {import_module(getattr(edne, name).__module__) for name in edne.__all__}
    results = [doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples), *map(doctest.testmod, modules)]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)


def test_many_gauges_at_once(tmp_path):
    (tmp_path / "gauges.py").write_text(blocks(ROOT / "docs" / "python.md", "python"), encoding="utf-8")
    done = subprocess.run([sys.executable, "gauges.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert [line[0] for line in done.stdout.splitlines()[1:]] == ["A", "B", "C"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        text = (page.parent / target).read_text(encoding="utf-8").lower()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in text
