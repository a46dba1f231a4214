"""Tests of the PDF printout, read back with an independent PDF parser."""

import io
import re

import pytest
from pypdf import PdfReader

from edne import InputError, Run, parse_deck, read_deck
from edne.emulator.printer import pdf
from tests.emulator.printer.test_printer import apply_carriage_control
from tests.support import DECKS, GOLDEN, cards, curve_cards


def pdf_pages(deck):
    return PdfReader(io.BytesIO(b"".join(Run(deck).stream("pdf"))), strict=True).pages


def text_lines(sheet):
    return [operands[0] for operands, operator in sheet.get_contents().operations if operator == b"'"]


@pytest.mark.parametrize("name", ["sample", "paging_22", "mixed_3"])
def test_pdf_text_matches_the_golden_printout_with_66_lines_per_sheet(name):
    pages = [page.splitlines() for page in apply_carriage_control((GOLDEN / f"{name}.prt").read_text()).split("\f")]
    expected = [page[top : top + 66] for page in pages for top in range(0, len(page), 66)]
    sheets = pdf_pages(read_deck(DECKS / f"{name}.deck"))
    assert [text_lines(sheet) for sheet in sheets] == expected
    assert sheets[0].extract_text().split() == " ".join(expected[0]).split()


def test_exactly_full_sheet_is_not_followed_by_an_empty_one():
    deck = parse_deck(curve_cards(99, 1, "1.") + "  1\n" + cards(1, 1))  # two curves of 33 lines, then a table
    assert [len(text_lines(sheet)) for sheet in pdf_pages(deck)] == [66, 14]


def test_empty_printout_gives_one_blank_sheet():
    (sheet,) = pdf_pages(parse_deck(cards(3, 2, "0.")))
    assert not sheet.extract_text().strip()


def test_paper_size_and_character_pitch_match_the_ibm_1403():
    (sheet,) = pdf_pages(parse_deck(cards(3, 2)))
    assert (sheet.mediabox.width / 72, sheet.mediabox.height / 72) == (14.875, 11)
    assert sheet["/Resources"]["/Font"]["/Courier"]["/BaseFont"] == "/Courier"
    settings = {operator: operands for operands, operator in sheet.get_contents().operations}
    assert (settings[b"Tf"][1], settings[b"TL"][0]) == (12, 12)
    assert settings[b"Td"][0] == pytest.approx((1071 - 132 * 7.2) / 2)
    assert 0 < settings[b"Td"][1] - 66 * 12 < 12  # the last line is still on the sheet
    stationery = sheet["/Resources"]["/XObject"]["/Paper"].get_data()
    assert (stationery.count(b" re f"), stationery.count(b" l S")) == (10, 2 * 2 * 22)


def test_cross_reference_table_gives_each_objects_offset():
    """Check the offsets directly, because PDF parsers recover from a wrong offset by searching."""
    file = b"".join(Run(parse_deck(cards((3, 4), 2))).stream("pdf"))
    offsets = re.findall(rb"([0-9]{10}) 00000 n \n", file)
    assert [file[int(offset) :].split(b"\n")[0] for offset in offsets] == [b"%d 0 obj" % n for n in range(1, 9)]
    assert file[int(file.split()[-2]) :].startswith(b"xref\n0 9\n")


def test_pdf_output_starts_before_all_tables_are_computed():
    seen = []
    pieces = Run(parse_deck(cards((1, 200), 50))).stream("pdf", seen.append)
    for _ in range(10):
        next(pieces)
    assert 0 < len(seen) < 100


def test_pdf_over_the_size_limit_is_rejected(monkeypatch):
    monkeypatch.setattr(pdf, "_MAX_PDF_BYTES", 1000)
    with pytest.raises(InputError, match="limit for a PDF"):
        pdf_pages(parse_deck(cards(3, 2)))


def test_printout_method_rejects_the_pdf_format():
    with pytest.raises(InputError, match="format"):
        Run(parse_deck(cards(3, 2))).printout("pdf")
