"""Reading the formats of data agencies: USGS, NDBC, KNMI, NRFA and GHCN-Daily."""

from pathlib import Path

import pytest

from edne import InputError, read_record

INPUTS = Path(__file__).with_name("inputs")


@pytest.mark.parametrize("name", ["peaks_old_floods.rdb", "peaks_limits.rdb"])
def test_usgs_codes_still_apply_after_the_file_is_saved_as_csv(read, name):
    original = read_record(INPUTS / name)
    saved = read((INPUTS / name).read_text("utf-8").replace(",", " ").replace("\t", ","))
    assert (saved.values.tolist(), saved.censoring.tolist()) == (original.values.tolist(), original.censoring.tolist())


def usgs_daily_file(site, series, *flows):
    """Return a USGS RDB file of one site's daily flows, each with the code A (approved)."""
    rows = "".join(f"USGS\t{site}\t2020-01-{day:02}\t{flow}\tA\n" for day, flow in enumerate(flows, 1))
    return f"#\n# Data for {site}\nagency_cd\tsite_no\tdatetime\t{series}\t{series}_cd\n5s\t15s\t20d\t14n\t10s\n{rows}"


def test_usgs_sites_are_pooled_only_if_their_columns_match(read):
    two_sites = usgs_daily_file("01", "7_00060_00003", 5, "Dry", "Ice") + usgs_daily_file("02", "8_00060_00003", 70, 90)
    assert read(two_sites).values.tolist() == [5, 0, 70, 90]
    assert "--where site_no=01" in read(two_sites).notes[-1]
    different_columns = two_sites.replace("8_00060", "8_00065")
    with pytest.raises(InputError, match=r"line 10: a second header.*`where="):
        read(different_columns)
    second = read(different_columns, where={"site_no": 2})
    assert (second.column, second.values.tolist(), second.notes) == ("8_00065_00003", [70, 90], ())


def test_old_ndbc_file_has_two_digit_years_and_a_fill_for_each_column(read):
    record = read("YY MM DD hh  WD WSPD    BAR\n91 01 02 03  99 99.0 9999.0\n91 01 02 04 999  5.5  999.0\n", "BAR")
    assert (record.values.tolist(), record.date_of(0)) == ([999], "1991-01-02")


def test_nrfa_annual_maxima_default_to_the_flow_column():
    assert read_record(INPUTS / "annual_maxima.am").values.max() == 120.64


@pytest.mark.parametrize("column", ["station", "creek"])
def test_several_sites_get_a_note_and_where_selects_one(read, column):
    text = f"year,{column},flow\n" + "".join(
        f"{1950 + n // 2},{('Upper Mill', 'Ford')[n % 2]},{n * 7 % 11}\n" for n in range(9)
    )
    assert f'--where "{column}=Upper Mill"' in read(text).notes[0]
    assert read(text, where=f"{column}=ford").values.tolist() == [7, 10, 2, 5]
    with pytest.raises(InputError, match="The column's values are: Upper Mill, Ford"):
        read(text, where=f"{column}=Weir")


def usgs_peaks_file(*codes):
    """Return a USGS RDB file of the peaks 100, 200 and so on, with one of these codes each."""
    rows = (f"USGS\t01\t{1950 + n}-03-01\t{100 * (n + 1)}\t{code}\n" for n, code in enumerate(codes))
    return "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t27s\n" + "".join(rows)


def test_usgs_peak_codes_censor_or_exclude_peaks(read):
    record = read(usgs_peaks_file("", "4", "8", "7", "O", "2,8", "Bd"))
    assert (record.values.tolist(), record.censoring.tolist()) == ([100, 200, 300, 600, 700], [0, -1, 1, 1, 0])


def test_usgs_peak_code_does_not_censor_the_gauge_height(read):
    text = "AGENCY_CD,SITE_NO,PEAK_VA,PEAK_CD,GAGE_HT\nUSGS,01,900,8,9.5\nUSGS,01,100,,2.5\n"
    assert (read(text).censoring.tolist(), read(text, "gage_ht").censoring.tolist()) == ([1, 0], [0, 0])


def test_usgs_height_code_4_makes_the_height_an_upper_bound(read):
    text = "agency_cd,site_no,gage_ht,gage_ht_cd\nUSGS,01,9.5,\nUSGS,01,2.5,4\n"
    assert read(text, "gage_ht").censoring.tolist() == [0, -1]


def test_usgs_daily_codes_give_censored_missing_and_zero_values(read):
    text = usgs_daily_file("01", "7_00060_00003", 5, 6, 7, "Pr", "ZFL", "EQP")
    record = read(text.replace("5\tA", "5\tA:<").replace("6\tA", "6\tA:>"))
    assert (record.values.tolist(), record.censoring.tolist(), record.skipped) == ([5, 6, 7, 0], [-1, 1, 0, 0], 2)


@pytest.mark.parametrize(
    "saved",
    [
        '"agency_cd" "site_no" "peak_va" "peak_cd"\n"1" "USGS" "01" 900 "7"\n'
        '"2" "USGS" "01" 100 NA\n"3" "USGS" "01" 200 NA\n',
        ",agency_cd,site_no,peak_va,peak_cd\n0,5s,15s,8s,27s\n1,USGS,01,900,7\n2,USGS,01,100,\n3,USGS,01,200,\n",
    ],
    ids=["by R", "by pandas"],
)
def test_usgs_peaks_saved_with_row_numbers(read, saved):
    assert read(saved).values.tolist() == [100, 200]


@pytest.mark.parametrize("station", ["01234567", "    01234567", "       01234567", "012345678901234"])
def test_watstore_station_number_may_have_any_alignment(read, station):
    cards = (INPUTS / "peaks_watstore.inp").read_text("ascii").replace("01234567       ", station.ljust(15))
    assert (len(read(cards).values), read(cards).values.max()) == (16, 7930)


def test_row_numbered_3_is_not_mistaken_for_a_watstore_card(read):
    rows = "".join(f"{n}   01234567    {1960 + n}0210   {flow}\n" for n, flow in enumerate([5480, 1730, 3760, 4790], 1))
    assert read(rows, 4).values.tolist() == [5480, 1730, 3760, 4790]


def test_ndbc_baro_column_uses_the_pressure_fill_value(read):
    record = read(
        "YYYY MM DD hh  WD WSPD   BARO\n2001 01 02 03  99 99.0 9999.0\n2001 01 02 04 999  5.5 1011.0\n", "BARO"
    )
    assert (record.values.tolist(), record.skipped) == ([1011], 1)


def test_knmi_writes_a_trace_as_minus_one(read):
    days = [(-1, -1), (12, 5), (0, -30), (3, 8)]
    text = "# STN,YYYYMMDD,   RH,   TN\n\n" + "".join(
        f"  260,2001010{n},{rh:5},{tn:5}\n" for n, (rh, tn) in enumerate(days, 1)
    )
    rain = read(text, "RH")
    assert (rain.values.tolist(), rain.censoring.tolist()) == ([3, 12, 0, 3], [-1, 0, 0, 0])
    assert read(text, "TN").values.tolist() == [-1, 5, -30, 8]
    assert read(text, "RH", keep=-1).values.tolist() == [-1, 12, 0, 3]


def test_knmi_codes_997_to_999_are_missing_only_in_snow_depth(read):
    depths = [0, 997, 4, 998, 12, 999]
    text = "STN,YYYYMMDD,   RD,   SX,\n" + "".join(f"550,2001010{n},{sx:5},{sx:5},\n" for n, sx in enumerate(depths, 1))
    assert read(text, "SX").values.tolist() == [0, 4, 12]
    assert (
        "997, which is skipped because it is KNMI's code for broken or drifted snow cover" in read(text, "SX").notes[0]
    )
    assert read(text, "RD").values.tolist() == depths


@pytest.mark.parametrize("end", ["[End]", "[END]"])
def test_nrfa_peaks_are_read_below_the_list_of_missing_periods(read, end):
    missing_periods = "".join(f"01 Jun {year},20 Jul {year}\n" for year in range(1982, 1990))
    peaks = "08 May 1981,   30.905,    1.853\n22 Aug 1981,   28.273,    1.772\n"
    record = read(
        f"[POT Details]\nThreshold,    9.000\n{end}\n[POT Gaps]\n{missing_periods}{end}\n[POT Values]\n{peaks}{end}\n"
    )
    assert record.values.tolist() == [30.905, 28.273]
    assert record.notes == ()


@pytest.mark.parametrize(
    ("title", "fill"),
    [
        ("", "9.969209968386869e+36"),
        ("", "9.96921E36"),
        ("", "-9.96921e+36"),
        ("# bad flag: -1.E+34\n", "-1.E+34"),
        ("# _FillValue = 1.e+20f\n", "1.00000002e+20"),
    ],
)
def test_huge_fill_value_from_a_gridded_file_is_missing(read, title, fill):
    text = f"{title}year,chl\n1990,4.5\n1991,{fill}\n1992,2.5\n"
    assert read(text).values.tolist() == [4.5, 2.5]
    assert f"to read it as data, give --keep={float(fill)}" in read(text).notes[0]
    assert read(text, keep=float(fill)).skipped == 0


def ghcn_line(month, element, days):
    """Return a line of GHCN-Daily for a month given as YYYYMM. A day that is not in `days` has the fill value."""
    fields = [days.get(day, "-9999   ") for day in range(1, 32)]
    return f"ZZC00990001{month}{element}{''.join(fields)}".rstrip() + "\n"


GHCN = (
    ghcn_line(200002, "TMAX", {1: "  -15  7"})
    + ghcn_line(200002, "PRCP", {1: "   12  7", 2: " 9000 X7", 29: "   40  7"})
    + ghcn_line(200003, "PRCP", {31: "    0T 7"})
)


def test_ghcn_daily_has_one_row_per_calendar_day(read):
    record = read(GHCN, "prcp")
    assert (record.values.tolist(), record.dates) == ([12, 40, 0], ["2000-02-01", "2000-02-29", "2000-03-31"])
    assert (record.skipped, record.source.first_line, record.source.last_line) == (29 + 31 - 3, 2, 3)
    assert "line 2 has a value that failed" in record.notes[-1]
    assert read(GHCN, "TMAX").values.tolist() == [-15]
    assert read(GHCN, last_line=1).column == "TMAX"


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (GHCN + "The end\n", {}, "line 4: the line does not start"),
        (GHCN + GHCN, {}, "line 4: this line repeats the station, month and element of line 1"),
        (GHCN, {"header_line": 1}, "no header"),
        ("\n" + GHCN, {"last_line": 1}, "no rows"),
    ],
    ids=["stray line", "repeated month and element", "header line given", "no rows up to the last line"],
)
def test_bad_ghcn_input_is_rejected(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, "PRCP", **options)
