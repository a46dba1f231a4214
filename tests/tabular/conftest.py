import pytest

from edne import read_record


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Return a function that writes text or bytes to flows.csv, and reads that file with `read_record`."""
    path = tmp_path_factory.mktemp("records") / "flows.csv"

    def read(content, *arguments, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_record(path, *arguments, **options)

    return read
