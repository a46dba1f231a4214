import pandas as pd
import pytest


@pytest.fixture
def opening(edne):
    """What stands above the first table, for a file of these columns."""

    def opening(command, columns, *flags):
        pd.DataFrame(columns).to_csv("record.csv", index=False)
        status, out, err = edne(command, "record.csv", *flags)
        assert status == 0, err
        return out.partition("\n\n   ")[0]

    return opening
