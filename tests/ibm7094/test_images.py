"""Tests of tape and card images. Simulators' tools made the stored images, and the helpers here build others."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import InputError, parse_deck, read_deck
from edne.ibm7094.containers import detect_container
from edne.ibm7094.simulator_images import decode_cards, decode_printout_lines

IMAGES = Path(__file__).parent / "images"
FORMS = ("bcd", "tap", "p7b", "tp", "cbn")
NAMES = [f"{deck}.{form}" for deck in ("sample", "signs", "job") for form in FORMS]
TAPE_MARK = b"\x8f"


def read_image(name):
    return (IMAGES / name).read_bytes()


def read_text_deck(name):
    return (IMAGES / name).with_suffix(".deck").read_text()


def error_message(data):
    with pytest.raises(InputError) as error:
        parse_deck(bytes(data), "deck")
    return str(error.value)


def flip_bits(data, offset, bits):
    return data[:offset] + bytes([data[offset] ^ bits]) + data[offset + 1 :]


def p7b_records(name):
    records = re.findall(rb"[\x80-\xff][\x00-\x7f]*", read_image(name))
    return [flip_bits(record, 0, 0x80) for record in records if record != TAPE_MARK]


def build_p7b(records):
    return b"".join(flip_bits(record, 0, 0x80) for record in records)


def build_simh(records):
    lengths = [len(record).to_bytes(4, "little") for record in records]
    return b"".join(n + record + b"\0" * (len(record) % 2) + n for n, record in zip(lengths, records, strict=True))


def read_printout(data, size=10**6):
    chunks = [data[start : start + size] for start in range(0, len(data), size)]
    return list(decode_printout_lines(data, chunks, detect_container(data), "tape"))


@pytest.mark.parametrize("name", NAMES)
def test_image_decodes_to_the_same_cards_as_its_text_deck(name):
    cards = [card.rstrip() for card in decode_cards(read_image(name), detect_container(read_image(name)), name)]
    typed = [line.rstrip() for line in read_text_deck(name).splitlines()]
    if name == "job.cbn":  # the tool that made this image stops at the end-of-file card
        typed = typed[: typed.index("~")]
    assert [card for card in cards if card != "~"] == [card for card in typed if card != "~"]
    assert read_deck(IMAGES / name) == parse_deck(read_text_deck(name))


CARDS = p7b_records("signs.bcd")
SHORT_CARDS = [card[:80] for card in CARDS]
OTHER_IMAGES = {
    "memory code on a SIMH tape": build_simh(CARDS) + bytes(4),
    "80 characters to a record": build_p7b(SHORT_CARDS) + TAPE_MARK,
    "blocked by 80": build_simh([b"".join(SHORT_CARDS)]) + bytes(4),
    "no tape mark, but a stop card": build_p7b(CARDS),
    "gaps": b"\xfe\xff\xff\xff" + build_simh(CARDS[:2]) + b"\xfe\xff\xff\xff" + build_simh(CARDS[2:]),
    "rubbish after the end of the medium": build_simh(CARDS) + b"\xff\xff\xff\xff" + b"rubbish",
    "text with no line ends": read_text_deck("signs").replace("\n", "").encode(),
    "the same, with one at the end": read_text_deck("signs").replace("\n", "").encode() + b"\r\n",
    "text with a zero in every other byte": read_text_deck("signs").replace("\n", "").encode("utf-16-be"),
    "ampersands": read_text_deck("signs").replace("+", "&").encode(),
    "a ~raw card that is never read": read_text_deck("signs").encode() + b"~raw0000\n",
}


@pytest.mark.parametrize("form", OTHER_IMAGES)
def test_other_storage_formats_give_the_same_cases(form):
    assert parse_deck(OTHER_IMAGES[form]).cases == parse_deck(read_text_deck("signs")).cases


def test_cards_may_lack_their_last_blank_columns():
    expected = parse_deck(read_text_deck("sample"))
    trimmed = [re.sub(rb"(?s)^(..(?:..)*?)(?:@@)*$", rb"\1", card) for card in p7b_records("sample.cbn")]
    assert parse_deck(build_p7b(trimmed)) == expected
    unbroken = "".join(line.ljust(80) for line in read_text_deck("sample").splitlines())
    assert parse_deck(unbroken.rstrip()) == expected
    assert "do not divide into 80-column cards" in error_message(unbroken[:-1].encode())


def test_text_that_starts_with_a_high_byte_is_not_column_binary():
    padded = "".join(f"{line:80}\n" for line in read_text_deck("sample").splitlines())
    assert parse_deck(b"\xa0" + padded.encode()[1:]) == parse_deck(padded)


def test_029_keypunch_plus_sign_is_accepted():
    cards = p7b_records("signs.cbn")
    cards[2] = cards[2][:2] + bytes([0o040, 0o112]) + cards[2][4:]  # 12-6-8 in column 2
    assert parse_deck(build_p7b(cards)) == parse_deck(read_text_deck("signs"))


@pytest.mark.parametrize("holes", [(0o100, 0o106), (0o100, 0o007)], ids=["7-8", "7-8-9"])
def test_punched_end_of_file_card_ends_the_deck(holes):
    cards = p7b_records("signs.cbn")
    deck = parse_deck(build_p7b([*cards[:3], bytes(holes) + b"@" * 158, *cards[3:]]))
    assert deck.cases == parse_deck(read_text_deck("signs")).cases[:1]


def test_error_in_an_image_shows_the_decoded_card():
    cards = [*CARDS[:3], bytes([0o060, 0o060, 0o021]) + CARDS[3][3:]]  # "  A"
    lines = error_message(build_p7b(cards) + TAPE_MARK).splitlines()
    assert lines[0].startswith("deck, card 4, columns 1-3 (L1)")
    assert lines[2].startswith("      A  9  3  3")


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (flip_bits(read_image("signs.bcd"), 2, 0x40), "record 1: character 3 (card 1, column 3) has bad parity"),
        (flip_bits(read_image("signs.bcd"), 90, 0x01), "record 2: character 7 (card 2, column 7) has bad parity"),
        (flip_bits(read_image("signs.p7b"), 170, 0x40), "record 1: character 171 (card 3, column 3) has bad parity"),
        (flip_bits(read_image("signs.tp"), 4, 0x40), "record 1: character 1 (card 1, column 1) has bad parity"),
        (flip_bits(read_image("signs.cbn"), 163, 0x01), "card 2: column 2 has bad parity"),
        (
            flip_bits(flip_bits(read_image("signs.tap"), 3, 0x80), 91, 0x80),
            "record 1: the tape image marks this record as bad",
        ),
        (flip_bits(read_image("signs.tap"), 95, 0x80), "record 2: the tape image marks this record as bad"),
        (flip_bits(read_image("signs.tap"), 88, 0x01), "record 1: the tape is damaged"),
        (flip_bits(read_image("signs.tap"), 94, 0x01), "record 2: the record is longer than 65,535"),
        (read_image("signs.tp")[:300], "record 1: the tape is truncated"),
        (read_image("signs.tap")[:200], "record 3: the tape is truncated"),
        (read_image("signs.tap")[: 3 * 92], "card 3: the tape is truncated"),
        (read_image("signs.bcd")[: 2 * 84], "card 2: the tape is truncated"),
        (read_image("signs.bcd")[:200], "record 3: the tape is truncated"),
        (read_image("signs.cbn")[:324], "card 3: the card is truncated after column 2"),
        (read_image("signs.cbn")[:101], "card 1: the card is truncated"),
        (build_p7b([CARDS[0] * 2000]), "record 1: the record is longer than 65,535"),
        (b"  3  3  2  2\n~raw00004000\n", "card 2: edne cannot read a ~raw card"),
        (b"  3  3  2  2\n          1.\n~RAW0400\n", "card 3: edne cannot read a ~raw card"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damaged_image_error_names_the_record_or_card(data, expected):
    assert error_message(data).startswith(f"deck, {expected}")


SIMH_BINARY = b"".join((column << 4).to_bytes(2, "little") for column in [0, 0o400, 0o010] + [0] * 77)


@pytest.mark.parametrize(
    ("data", "name", "advice"),
    [
        (b"H80\x80\x81\x82" + bytes(120), "H80", "to text"),
        (SIMH_BINARY * 3, "SIMH's binary card format", "FORMAT=TEXT"),
        (read_text_deck("signs").replace("\n", "").encode("cp037"), "EBCDIC", "dd conv=ascii"),
        ("3 3".ljust(80).encode("cp037"), "EBCDIC", "dd conv=ascii"),
        (read_text_deck("job").encode("cp037"), "EBCDIC", "dd conv=ascii"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unsupported_format_error_names_the_format_and_gives_advice(data, name, advice):
    assert name in error_message(data)
    assert advice in error_message(data)


@pytest.mark.parametrize("name", [name for name in NAMES if not name.endswith("cbn")])
def test_truncated_tape_is_rejected_or_gives_the_same_cases(name):
    data, whole = read_image(name), parse_deck(read_text_deck(name)).cases
    for length in range(max(0, len(data) - 900), len(data), 2):
        try:
            cases = parse_deck(data[:length]).cases
        except InputError:
            continue
        assert cases == whole, length


@st.composite
def damaged_images(draw):
    data = read_image(draw(st.sampled_from(NAMES)))
    offset = draw(st.integers(0, len(data)))
    return data[:offset] + draw(st.binary(max_size=5)) + data[offset + draw(st.sampled_from([0, 1, 4, 84, 10_000])) :]


@settings(max_examples=500)
@given(st.binary(max_size=200) | damaged_images())
def test_arbitrary_bytes_give_a_deck_or_an_error_that_names_the_file(data):
    try:
        outcome = "winds" if parse_deck(data, "winds").cases else "no cases"
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("winds")


def test_printout_tape_matches_the_simulators_listing():
    listed = (IMAGES / "signs.sysout.lst").read_text().replace("*EOF*", "")
    on_tape = [line[1:].strip() for line in read_printout(read_image("signs.sysout.tp"))]
    assert list(filter(None, on_tape)) == list(filter(None, (line.strip() for line in listed.split("\n"))))


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_both_containers_give_the_same_lines_in_chunks_of_any_size(size):
    assert read_printout(read_image("signs.sysout.bcd"), size) == read_printout(read_image("signs.sysout.tap"), size)


def test_padding_after_an_odd_length_simh_record_is_skipped():
    assert read_printout(build_simh([b"\x50\x41\x42", b"\x50", b"\x41"])) == [" 12", " ", "1"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (read_image("signs.sysout.bcd")[:5000], "truncated"),
        (read_image("signs.sysout.tp")[:5000], "truncated"),
        (flip_bits(read_image("signs.sysout.bcd"), 5000, 0x40), "bad parity"),
        (read_image("signs.cbn"), "not a printout"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_printed_tape_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read_printout(data)
