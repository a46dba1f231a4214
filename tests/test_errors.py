"""An error names flags in the shell and keywords in Python, and leaves users' text alone."""

import ast
import pickle
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edne import assess, read_record
from edne.errors import InputError, Message, Option
from tests.support import ROOT

FLAG = re.compile(r"(?<![\w-])--([a-z]|$)")


@pytest.mark.parametrize(
    ("option", "shell", "python"),
    [
        (Option("--year-start"), "--year-start", "`year_start`"),
        (Option("--annual", True), "--annual", "`annual=True`"),
        (Option("--header-line", 0), "--header-line 0", "`header_line=0`"),
        (Option("--header-line", 1), "--header-line 1", "`header_line=1`"),
        (Option("--decimal", "comma"), "--decimal comma", '`decimal="comma"`'),
        (Option("--missing", 'a"b'), '--missing a"b', "`missing='a\"b'`"),
        (Option("--period", keyword="periods"), "--period", "`periods`"),
        (Option("--span", (1950, 2000), typed="1950:2000"), "--span 1950:2000", "`span=(1950, 2000)`"),
        (Message.either(shell="--level", python="the level"), "--level", "the level"),
    ],
)
def test_an_option_keeps_both_forms_through_wrapping_and_pickling(option, shell, python):
    wrapped = InputError("a.csv: ", InputError("see ", option).message)
    for error in wrapped, pickle.loads(pickle.dumps(wrapped)):
        assert isinstance(error, ValueError)
        assert error.args == (str(error),) == (f"a.csv: see {python}",)
        assert error.message.shell == f"{error.message}" == f"a.csv: see {shell}"


@given(st.lists(st.sampled_from(["--lower", "--span 1:2", "{}", "{0", "%s", "`", '"', " ", "\n"])).map("".join))
def test_plain_text_is_never_changed(text):
    assert InputError(text).args == (text,)
    error = InputError(text, Option("--lower", True), text)
    assert str(error) == f"{text}`lower=True`{text}"
    assert error.message.shell == f"{text}--lower{text}"


@pytest.mark.parametrize("name", ["old --lower flows.csv", "{0} --span 1950:1960 {.csv"])
def test_a_file_name_that_looks_like_a_flag_is_reported_as_given(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=re.escape(name)):
        assess(name, 1)
    (tmp_path / name).write_text("a,b\n5,7\n9,3\n")
    with pytest.raises(InputError, match=rf"^{re.escape(name)}: .*Choose one with `column`\.$"):
        read_record(name)


def test_the_same_error_names_flags_in_the_shell_and_keywords_in_python(edne):
    assert (
        "--year-start applies only with --annual" in edne("assess", "--example", "--future", 4, "--year-start", 10).err
    )
    with pytest.raises(InputError, match=r"^`year_start` applies only with `annual=True`$"):
        assess([58, 43, 59], 4, year_start=10)


def called_name(node):
    return ast.unparse(node.func) if isinstance(node, ast.Call) else ""


def shell_only_text(node):
    """Yield the bare flags in an expression, and the messages that an f-string would reduce to their shell form."""
    if called_name(node) in ("Option", "Message.either"):
        return
    if isinstance(node, ast.Constant) and isinstance(node.value, str) and FLAG.search(node.value):
        yield node.value
    if isinstance(node, ast.FormattedValue):
        name = called_name(node.value)
        if name in ("Option", "Message") or name.endswith(
            ("table.location", "axis.location", "table.describe_columns")
        ):
            yield name
    for child in ast.iter_child_nodes(node):
        yield from shell_only_text(child)


def unmarked_options(source):
    """Return the shell-only text in a module's errors and messages, following variables within each function."""
    tree = ast.parse(source)
    constants = [node for node in tree.body if isinstance(node, ast.Assign)]
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    found = set()
    for scope in constants + functions:
        nodes = list(ast.walk(scope))
        calls = [node for node in nodes if isinstance(node, ast.Call)]
        messages = [call for call in calls if getattr(call.func, "id", "") in ("InputError", "Message")]
        names = {node.id for message in messages for node in ast.walk(message) if isinstance(node, ast.Name)}
        assignments = [node for node in nodes + constants if isinstance(node, ast.Assign)]
        values = [node.value for node in assignments if getattr(node.targets[0], "id", "") in names]
        for expression in messages + values:
            found.update(shell_only_text(expression))
    return found


@pytest.mark.parametrize(
    "body",
    [
        'raise InputError("try --lower")',
        'raise InputError(f"--{name} is wrong")',
        'advice = "try --lower"; raise InputError(f"no. {advice}")',
        'raise InputError(f"{table.location(row)}: no")',
    ],
)
def test_the_search_finds_an_unmarked_option(body):
    assert unmarked_options(f"def f(): {body}")


def test_no_error_outside_the_command_line_has_an_unmarked_option():
    package = ROOT / "edne"
    sources = {path: path.read_text("utf-8") for path in package.rglob("*.py") if package / "cli" not in path.parents}
    found = {path: unmarked_options(source) for path, source in sources.items() if "edne.errors" in source}
    assert found
    assert {path: texts for path, texts in found.items() if texts} == {}
