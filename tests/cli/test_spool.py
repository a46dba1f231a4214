import os

import pytest

from edne.cli.spool import spool

PIECES = [b"%d\n" % number * (1 if number % 7 else 4000) for number in range(5000)]


def spooled(path):
    with path.open("wb") as stream:
        spool(iter(PIECES), stream)
    return path.read_bytes()


def test_a_long_file_is_written_in_order(tmp_path):
    assert spooled(tmp_path / "out") == b"".join(PIECES)


def test_a_short_write_is_completed(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "writev", lambda file, batch: os.write(file, batch[0][:1]), raising=False)
    assert spooled(tmp_path / "out") == b"".join(PIECES)


def test_a_failure_in_the_second_thread_is_raised(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "writev", lambda file, batch: os.write(-1, b"x"), raising=False)
    with pytest.raises(OSError, match="Bad file"):
        spooled(tmp_path / "out")
