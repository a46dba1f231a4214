import ast
import re
import sys
from functools import cache
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import pytest

import edne
from edne import tabular
from tests.support import ROOT

PACKAGE = ROOT / "edne"
USABLE_ANYWHERE = {"common", "errors", "pickle_compat"}
FOUNDATIONS = {"ibm7094", "sc4020", "theory"}
MAY_IMPORT = {
    **{name: set() for name in USABLE_ANYWHERE | FOUNDATIONS},
    "emulator": FOUNDATIONS,
    "tabular": set(),
    "records": {"tabular", "theory"},
    "extremes": {"records", "tabular", "theory"},
    "answers": {"extremes", "records", "tabular", "theory"},
    "compare": {"emulator", "ibm7094", "sc4020"},
    "cli": {"answers", "extremes", "tabular", "compare", "emulator", "__version__", *FOUNDATIONS},
    "__init__": {"answers", "compare", "records", "emulator", "theory"},
    "__main__": {"cli"},
}
STAGES = {"emulator": ["reader", "compute", "printer", "trace"], "compare": ["parsing", "diffing", "checking"]}
MAX_MODULES_IN_FOLDER = 16


@cache
def imports():
    return list(_imports(PACKAGE))


def _imports(package):
    """Each module's path within the package, with each dotted name that it imports."""
    for path in package.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), "a relative import would slip past these tests"
                prefix = node.module.split(".") if isinstance(node, ast.ImportFrom) else []
                yield from ((path.relative_to(package), prefix + alias.name.split(".")) for alias in node.names)


def test_imports_go_one_way():
    for path, name in imports():
        layer = path.parts[0].removesuffix(".py")
        assert name[0] != "edne" or name[1] in {layer, *USABLE_ANYWHERE, *MAY_IMPORT[layer]}, f"{path} imports {name}"


@pytest.mark.parametrize(("package", "stages"), STAGES.items(), ids=list(STAGES))
def test_no_stage_imports_a_later_stage(package, stages):
    for position, stage in enumerate(stages):
        stage_imports = [(path, name) for path, name in imports() if path.parts[:2] == (package, stage)]
        assert stage_imports
        for path, name in stage_imports:
            if name[:2] == ["edne", package]:
                assert name[2] not in stages[position + 1 :], f"{path} imports {name}"


def test_no_folder_has_too_many_modules():
    for package in PACKAGE.rglob("__init__.py"):
        modules = [path for path in package.parent.glob("*.py") if path != package]
        assert len(modules) <= MAX_MODULES_IN_FOLDER, package.parent


def test_only_drawing_and_workbooks_need_more_than_numpy():
    users = {
        "matplotlib": r"sc4020/image.py|answers/(.*chart|panels|figure|result).py",  # the last for its types
        "typing_extensions": "tabular/options.py",  # under TYPE_CHECKING
        "python_calamine": "tabular/workbook/.*",
    }
    for path, name in imports():
        if name[0] not in {"edne", "numpy", *sys.stdlib_module_names}:
            assert re.fullmatch(users.get(name[0], ""), path.as_posix()), f"{path} imports {name[0]}"


def test_other_packages_use_only_what_tabular_exports():
    for path, name in imports():
        if name[:2] == ["edne", "tabular"] and path.parts[0] != "tabular":
            assert name[2] in tabular.__all__, f"{path} imports {name}"


def test_only_double_precision_links_the_emulator_to_the_theory():
    importers = {
        path.as_posix() for path, name in imports() if path.parts[0] == "emulator" and name[:2] == ["edne", "theory"]
    }
    assert importers == {"emulator/compute/double_precision.py"}


def test_every_public_name_loads_and_is_documented():
    page = (ROOT / "docs" / "reference" / "python.md").read_text(encoding="utf-8")
    for name in edne.__all__:
        assert getattr(edne, name).__doc__
        assert name in page


def test_no_answer_imports_another_and_no_model_its_text_or_chart():
    answers = {path.name for path in (PACKAGE / "answers").iterdir() if (path / "__init__.py").exists()}
    for path, name in imports():
        if name[:2] == ["edne", "answers"] and path.parts[0] == "answers" and name[2] in answers:
            assert path.parts[1] == name[2], f"{path} imports {name}"
            if re.search("(text|chart|summary)$", name[3]):
                assert re.search("__init__|text|chart|summary", path.name), f"{path} imports {name}"


def module_name(path):
    return ".".join(("edne", *path.with_suffix("").parts)).removesuffix(".__init__")


def find_import_cycle(package, found_imports):
    """Return the modules of one import cycle, each importing the next, or an empty list if there is no cycle."""
    importers = {module_name(path.relative_to(package)): [] for path in package.rglob("*.py")}
    for path, name in found_imports:
        # `from a import b` imports the module a.b if there is one, and otherwise takes a name from the module a.
        imported = ".".join(name)
        if imported not in importers:
            imported = ".".join(name[:-1])
        if imported in importers:
            importers[imported].append(module_name(path))
    try:
        TopologicalSorter(importers).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_there_is_no_import_cycle():
    cycle = find_import_cycle(PACKAGE, imports())
    assert not cycle, " imports ".join(cycle)


@pytest.mark.parametrize(
    "closing_import",
    [
        "import edne.first",
        "from edne import first",
        "from edne.first import name",
        "def function():\n    from edne.first import name",
        "if TYPE_CHECKING:\n    from edne.first import name",
    ],
)
def test_a_cycle_through_three_modules_is_found(tmp_path, closing_import):
    (tmp_path / "second").mkdir()
    (tmp_path / "first.py").write_text("from edne.second import name")
    (tmp_path / "second" / "__init__.py").write_text("from edne.second import third")
    last = tmp_path / "second" / "third.py"
    last.write_text("import sys")
    assert find_import_cycle(tmp_path, _imports(tmp_path)) == []

    last.write_text(closing_import)
    assert set(pairwise(find_import_cycle(tmp_path, _imports(tmp_path)))) == {
        ("edne.first", "edne.second"),
        ("edne.second", "edne.second.third"),
        ("edne.second.third", "edne.first"),
    }
