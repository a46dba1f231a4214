"""The PDF, as a real parser reads it."""

import io
import re

import pytest
from pypdf import PdfReader

from edne import InputError, Run, parse_deck, read_deck
from edne.emulator.printer import pdf
from tests.emulator.printer.test_printer import line_printer
from tests.support import DECKS, GOLDEN, cards, curve_cards


def sheets_of(deck):
    return PdfReader(io.BytesIO(b"".join(Run(deck).stream("pdf"))), strict=True).pages


def lines_on(sheet):
    return [operands[0] for operands, operator in sheet.get_contents().operations if operator == b"'"]


@pytest.mark.parametrize("name", ["sample", "paging_22", "mixed_3"])
def test_the_text_is_the_7094s_with_66_lines_to_a_sheet(name):
    pages = [page.splitlines() for page in line_printer((GOLDEN / f"{name}.prt").read_text()).split("\f")]
    expected = [page[top : top + 66] for page in pages for top in range(0, len(page), 66)]
    sheets = sheets_of(read_deck(DECKS / f"{name}.deck"))
    assert [lines_on(sheet) for sheet in sheets] == expected
    assert sheets[0].extract_text().split() == " ".join(expected[0]).split()


def test_a_full_sheet_is_followed_by_no_empty_one():
    deck = parse_deck(curve_cards(99, 1, "1.") + "  1\n" + cards(1, 1))  # two curves of 33 lines, then a table
    assert [len(lines_on(sheet)) for sheet in sheets_of(deck)] == [66, 14]


def test_nothing_printed_is_one_blank_sheet():
    (sheet,) = sheets_of(parse_deck(cards(3, 2, "0.")))
    assert not sheet.extract_text().strip()


def test_the_paper_and_the_pitch_are_the_1403s():
    (sheet,) = sheets_of(parse_deck(cards(3, 2)))
    assert (sheet.mediabox.width / 72, sheet.mediabox.height / 72) == (14.875, 11)
    assert sheet["/Resources"]["/Font"]["/Courier"]["/BaseFont"] == "/Courier"
    settings = {operator: operands for operands, operator in sheet.get_contents().operations}
    assert (settings[b"Tf"][1], settings[b"TL"][0]) == (12, 12)
    assert settings[b"Td"][0] == pytest.approx((1071 - 132 * 7.2) / 2)
    assert 0 < settings[b"Td"][1] - 66 * 12 < 12  # the last line is still on the sheet
    stationery = sheet["/Resources"]["/XObject"]["/Paper"].get_data()
    assert (stationery.count(b" re f"), stationery.count(b" l S")) == (10, 2 * 2 * 22)


def test_the_index_points_at_each_object():
    """Parsers forgive a wrong place, by searching."""
    file = b"".join(Run(parse_deck(cards((3, 4), 2))).stream("pdf"))
    places = re.findall(rb"([0-9]{10}) 00000 n \n", file)
    assert [file[int(place) :].split(b"\n")[0] for place in places] == [b"%d 0 obj" % n for n in range(1, 9)]
    assert file[int(file.split()[-2]) :].startswith(b"xref\n0 9\n")


def test_it_streams():
    seen = []
    pieces = Run(parse_deck(cards((1, 200), 50))).stream("pdf", seen.append)
    for _ in range(10):
        next(pieces)
    assert 0 < len(seen) < 100


def test_the_index_cannot_overflow(monkeypatch):
    monkeypatch.setattr(pdf, "_LARGEST_PDF", 1000)
    with pytest.raises(InputError, match="limit for a PDF"):
        sheets_of(parse_deck(cards(3, 2)))


def test_a_pdf_is_no_text():
    with pytest.raises(InputError, match="format"):
        Run(parse_deck(cards(3, 2))).printout("pdf")
