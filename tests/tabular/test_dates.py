from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edne import InputError

FORMS = ["%Y-%m-%d", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%SZ", "%Y/%m/%d", "%Y%m%d", "%Y%m%d%H%M", "%d.%m.%Y", "%d/%m/%Y"]
FORMS += ["%m/%d/%Y", "%m/%d/%Y 9:30 AM", "%d-%b-%Y", "%d %B %Y", "%b %d, %Y", "%d%b%Y", "%Y年%m月%d日"]


def dated(dates, names="date"):
    return f"{names};flow\n" + "".join(f"{when};{5 + n * 3}\n" for n, when in enumerate(dates))


def iso(record):
    return record.axis.iso(range(len(record.values)))


@given(st.lists(st.dates(date(1600, 1, 1), date(2100, 1, 1)), max_size=5), st.sampled_from(FORMS))
def test_dates_in_many_forms(read, dates, form):
    dates = [*dates, date(1990, 1, 31)]
    record = read(dated(each.strftime(form) for each in dates), "flow")
    assert [text[:10] for text in iso(record)] == [each.isoformat() for each in dates]


@pytest.mark.parametrize(
    ("names", "written", "parts"),
    [
        ("date", "1/31/90", "1990-01-31"),
        ("date", "32904", "1990-01-31"),
        ("date", "1990-01", "1990-01"),
        ("date", "1990.042", "1990-01"),
        ("year", "1989-90", "1989"),
        ("year;month;day", "1990;1;31", "1990-01-31"),
        ("day;month;year", "31;Jan;1990", "1990-01-31"),
        ("year;mm", "1990;61.5", "1990"),
    ],
)
def test_other_ways_to_date_a_row(read, names, written, parts):
    assert iso(read(dated([written] * 2, names), "flow")) == [parts] * 2


@pytest.mark.parametrize("dates", [["1/2/1990", "3/4/1990"], ["13/2/1990", "2/13/1990"]])
def test_an_unsettled_order_matters_only_when_dates_are_needed(read, dates):
    record = read(dated(dates))
    assert (record.notes, record.axis.years().tolist()) == ((), [1990, 1990])
    with pytest.raises(InputError, match=r"line 2.*--date-order"):
        record.axis.require()
    assert iso(read(dated(dates), date_order="day-first"))[0][:7] == "1990-02"


def test_an_impossible_date_is_named_when_needed(read):
    record = read(dated(["1990-01-31", "1990-02-31", "1990-03-31"]))
    with pytest.raises(InputError, match='line 3: "1990-02-31" is not a date'):
        record.axis.require()


def test_years_that_are_already_water_years(read):
    assert read(dated(["1990;11", "1991;3"], "Water Year;Month"), "flow").axis.years(10).tolist() == [1990, 1991]
    assert iso(read(dated(["2008/09", "2009/10"], "season"), "flow")) == ["2008", "2009"]
