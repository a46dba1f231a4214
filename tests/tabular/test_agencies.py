from pathlib import Path

import pytest

from edne import InputError, read_record

INPUTS = Path(__file__).with_name("inputs")


@pytest.mark.parametrize("name", ["peaks_old_floods.rdb", "peaks_limits.rdb"])
def test_usgs_flags_outlive_a_spreadsheet(read, name):
    right, saved = read_record(INPUTS / name), read((INPUTS / name).read_text().replace(",", " ").replace("\t", ","))
    assert (saved.values.tolist(), saved.censoring.tolist()) == (right.values.tolist(), right.censoring.tolist())


def daily(site, series, *flows):
    rows = "".join(f"USGS\t{site}\t2020-01-{day:02}\t{flow}\tA\n" for day, flow in enumerate(flows, 1))
    return f"#\n# Data for {site}\nagency_cd\tsite_no\tdatetime\t{series}\t{series}_cd\n5s\t15s\t20d\t14n\t10s\n{rows}"


def test_usgs_daily_values_of_several_sites(read):
    two = daily("01", "7_00060_00003", 5, "Dry", "Ice") + daily("02", "8_00060_00003", 70, 90)
    assert (read(two).values.tolist(), "--where site_no=01" in read(two).notes[-1]) == ([5, 0, 70, 90], True)
    unlike = two.replace("8_00060", "8_00065")
    with pytest.raises(InputError, match=r"line 10: a new header.*--where"):
        read(unlike)
    second = read(unlike, where={"site_no": 2})
    assert (second.column, second.values.tolist(), second.notes) == ("8_00065_00003", [70, 90], ())


def test_an_older_buoy_file(read):
    record = read("YY MM DD hh  WD WSPD    BAR\n91 01 02 03  99 99.0 9999.0\n91 01 02 04 999  5.5  999.0\n", "BAR")
    assert (record.values.tolist(), record.date_of(0)) == ([999], "1991-01-02")


def test_the_evident_column_of_annual_maxima():
    assert read_record(INPUTS / "annual_maxima.am").values.max() == 120.64


@pytest.mark.parametrize("column", ["station", "creek"])
def test_several_sites_get_a_note(read, column):
    text = f"year,{column},flow\n" + "".join(
        f"{1950 + n // 2},{('Upper Mill', 'Ford')[n % 2]},{n * 7 % 11}\n" for n in range(9)
    )
    assert f'--where "{column}=Upper Mill"' in read(text).notes[0]
    assert read(text, where=f"{column}=ford").values.tolist() == [7, 10, 2, 5]
    with pytest.raises(InputError, match="There are: Upper Mill, Ford"):
        read(text, where=f"{column}=Weir")
