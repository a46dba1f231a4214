"""Synthetic records that several test modules use."""

from pathlib import Path

import numpy as np

from edne import read_record

STORMS = Path(__file__).with_name("storms.csv")  # ten years of daily flows


def days(count):
    """Return `count` consecutive dates, starting on 1 January 2000."""
    return np.datetime64("2000-01-01") + np.arange(count)


def record_from_lines(folder, *lines):
    """Write the lines to a CSV file in `folder`, and read it as a record."""
    path = folder / "record.csv"
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return read_record(path)
