"""Check that the objects which edne returns keep the attributes and methods that they had in release 1.4.0.

`interface.json` identifies an object by the path that reaches it, because classes may be renamed. For example,
`assess.levels.0` is the first item of `levels` in the object that `build_public_objects` calls `assess`.
"""

import inspect

import pytest

from tests.released.public_objects import build_public_objects
from tests.released.test_releases import HERE, snapshot

INTERFACE = snapshot("1.4.0/interface.json")


@pytest.fixture(scope="module")
def objects():
    # The objects are built afresh, because an unpickled object keeps a field that its class has lost.
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(HERE / "1.4.0")
        return build_public_objects()


def follow_path(objects, path):
    name, *steps = path.split(".")
    value = objects[name]
    for step in steps:
        value = value[int(step)] if step.isdigit() else getattr(value, step)
    return value


def test_released_attributes_and_methods_still_exist(objects):
    # Separate cases would be shared among the workers, and each worker would build the objects.
    missing = []
    for path, names in INTERFACE["attributes"].items():
        value = follow_path(objects, path)
        missing += [f"{path}.{name}" for name in names if not hasattr(value, name)]
    assert missing == []


def test_released_methods_keep_their_arguments(objects):
    for path, released in INTERFACE["method_arguments"].items():
        current = list(inspect.signature(follow_path(objects, path)).parameters)
        assert current[: len(released)] == released, path
