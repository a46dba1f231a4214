import pandas as pd
import pytest


@pytest.fixture
def opening(edne):
    """Return a function that runs a command on a CSV file of some columns, and returns the text before any table."""

    def opening(command, columns, *flags):
        pd.DataFrame(columns).to_csv("record.csv", index=False)
        status, out, err = edne(command, "record.csv", *flags)
        assert status == 0, err
        return out.partition("\n\n   ")[0]

    return opening
