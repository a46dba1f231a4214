"""The examples in the README, the pages, the docstrings and --help."""

import csv
import doctest
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from itertools import groupby
from pathlib import Path

import pytest

from edne.cli import COMMANDS, main
from edne.compare.checking.port_process import run_bounded
from tests.conftest import Outcome
from tests.support import GOLDEN, ROOT, standard_streams

PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    ROOT / "golden" / "README.md",
    *sorted((ROOT / "docs").rglob("*.md")),
]
posix = pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")


def page_id(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    return "".join(re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8")))


def status_of(output):
    if "columns 7-9" in output:  # the example of a refusal
        return 2
    return 1 if "printouts differ" in output or output.rstrip().endswith("FAILED") else 0


def pipeline_of(line):
    """The arguments of each command, or None if the line needs a shell: for more than edne, quotes and pipes."""
    unquoted = re.sub(r"""'[^']*'|"[^"$`]*"|\s#.*""", "", line)
    if re.search(r"""[<>&;$`*?~(["]""", unquoted):
        return None
    commands = [list(words) for is_pipe, words in groupby(shlex.split(line, comments=True), "|".__eq__) if not is_pipe]
    return [words[1:] for words in commands] if all(words[0] == "edne" for words in commands) else None


def edne_as_port(words, streams, *limits):
    """Stands in for `run_bounded`, so that edne is not started anew for each deck. Other tests use real ports."""
    if words[0] == "python":  # The porting guide's port is run in this process too.
        with standard_streams(streams):
            runpy.run_path(words[1])
        return ""
    if words[0] != "edne":
        return run_bounded(words, streams, *limits)
    with standard_streams(streams):
        status = main(words[1:])
    return f"exited with status {status}" if status else ""


@pytest.fixture
def shell(edne, tmp_path, monkeypatch):
    """Runs a line in a copy of the project's data, and in this process if it can."""
    for folder in ("decks", "golden"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setattr("edne.compare.checking.port.run_bounded", edne_as_port)

    def run(line):
        commands = pipeline_of(line.removesuffix(" 2>&1"))
        if not commands:
            done = subprocess.run(line, shell=True, env=os.environ, capture_output=True, text=True)
            return Outcome(done.returncode, done.stdout, done.stderr)
        done = Outcome(0, "", "")
        for arguments in commands:
            assert done.status == 0, done.err
            done = edne(*arguments, stdin=done.out)
        return done._replace(out=done.out + done.err) if line.endswith(" 2>&1") else done

    return run


@posix
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=page_id)
def test_console_examples_print_what_the_page_shows(page, shell):
    script = blocks(page, "python")
    if name := re.match(r"# (\w+\.py)\n", script):  # The page tells the reader to save this script.
        Path(name[1]).write_text(script, encoding="utf-8")
    for example in re.split(r"(?m)^\$ ", blocks(page, "console"))[1:]:
        line, _, expected = example.partition("\n")
        done = shell(line)
        assert done.status == status_of(expected), f"{line}\n{done.err}"
        pattern = ".*".join(map(re.escape, re.split(r" ?\.\.\.\n?", expected.rstrip())))
        assert re.fullmatch(pattern, done.out.rstrip(), re.DOTALL), f"{line}\n{done.out[:1000]}"


@posix
@pytest.mark.parametrize("command", COMMANDS)
def test_help_examples_succeed(command, shell):
    examples = shell(f"edne {command} --help").out.partition("examples:")[2].strip().splitlines()
    assert examples
    for line in examples:
        done = shell(line)
        assert done.status == 0, f"{line}\n{done.err}"


def rows_of_report_page(heading):
    """The cells of each row in the table under that heading. The last is a command."""
    section = (ROOT / "docs" / "reference" / "report.md").read_text(encoding="utf-8").partition(f"## {heading}\n")[2]
    rows = re.findall(r"(?m)^\| (.*) \| `(.*)` \|$", section.partition("\n## ")[0])
    return [(*cells.split(" | "), command.replace("\\|", "|")) for cells, command in rows]


def test_documented_commands_reproduce_the_reports_tables(shell):
    def read(name):
        with open(GOLDEN / "report" / name, encoding="utf-8") as file:
            return {(row["table"], row["m"], row["row"]): row for row in csv.DictReader(file, delimiter="\t")}

    expected = {place: row["scanned"] for place, row in read("tables.tsv").items()}
    expected |= {place: row["reading"] for place, row in read("errata.tsv").items()}
    printed = {}
    for name, _, command in rows_of_report_page("Tables"):
        for block in shell(command).out.split("   K  ")[1:]:
            ranks = block.partition("\n")[0].split()
            for label, cells in re.findall(r"(?m)^ +(\w+)((?:   0\.\d{8}E...)+)$", block):
                for rank, cell in zip(ranks, cells.split("   ")[1:], strict=True):
                    printed[name.removeprefix("Table "), rank, label] = cell
    assert printed == expected


def test_documented_commands_draw_the_reports_figures(shell):
    """The frames are written as orders, which is quicker than drawing images."""
    drawn = []
    for _, _, command in rows_of_report_page("Figures"):
        assert shell(f"{command} --plot-format 4020").status == 0
        drawn += (name[4:-5] for name in sorted(os.listdir(command.split()[-1])))
    captions = [(17, 4), (16, 4), (16, 5)]
    assert drawn == [f"L{past}_N{future}_K{k}" for past, future in captions for k in range(future + 1)]


def test_documented_commands_reproduce_the_reports_worked_examples(shell):
    checked = []
    for _, _, stated, command in rows_of_report_page("Worked examples"):
        done = shell(command)
        assert done.status == 0, done.err
        for figure in re.findall(r"\d+\.\d+", stated):
            decimals = len(figure.partition(".")[2])
            assert figure in [f"{float(ours):.{decimals}f}" for ours in re.findall(r"\d+\.\d+", done.out)], command
            checked.append(figure)
    assert " ".join(checked) == "0.273 0.511 0.341 0.120 0.972 3.78 0.228 0.304 0.648 0.810 0.810 0.0099"


def test_table_4_has_the_reports_page_breaks(shell):
    pages = shell(rows_of_report_page("Tables")[3][-1]).out.split("\f")
    assert [re.search(r" K +(\d+)", page)[1] for page in pages] == ["1", "29", "57", "85"]


def test_python_examples_print_what_the_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # The examples must not depend on the files of a clone.
    examples = doctest.DocTestParser().get_doctest(
        blocks(ROOT / "docs" / "reference" / "python.md", "pycon"), {}, "python.md", None, 0
    )
    package = import_module("edne")
    modules = {import_module(getattr(package, name).__module__) for name in package.__all__}
    results = [doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples), *map(doctest.testmod, modules)]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)


def test_the_script_for_many_gauges_runs(tmp_path):
    (tmp_path / "gauges.py").write_text(blocks(ROOT / "docs" / "reference" / "python.md", "python"), encoding="utf-8")
    done = subprocess.run([sys.executable, "gauges.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert [line[0] for line in done.stdout.splitlines()[1:]] == ["A", "B", "C"]


def anchors_in(page):
    """Return the anchors that GitHub makes from a page's headings."""
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_links_and_anchors_exist(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        if "://" in target:
            continue
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors_in(linked), f"{target}#{anchor}"
