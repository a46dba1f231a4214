"""Tape and card images. The vectors were made by the simulators' tools; the builders here follow the formats' rules."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edne import InputError, parse_deck, read_deck
from edne.ibm7094.containers import detect_container
from edne.ibm7094.simulator_images import cards_in, printed_lines

IMAGES = Path(__file__).parent / "images"
FORMS = ("bcd", "tap", "p7b", "tp", "cbn")
NAMES = [f"{deck}.{form}" for deck in ("sample", "signs", "job") for form in FORMS]
MARK = b"\x8f"


def image(name):
    return (IMAGES / name).read_bytes()


def text_of(name):
    return (IMAGES / name).with_suffix(".deck").read_text()


def refusal(data):
    with pytest.raises(InputError) as error:
        parse_deck(bytes(data), "deck")
    return str(error.value)


def changed(data, at, bits):
    return data[:at] + bytes([data[at] ^ bits]) + data[at + 1 :]


def p7b_records(name):
    found = re.findall(rb"[\x80-\xff][\x00-\x7f]*", image(name))
    return [changed(record, 0, 0x80) for record in found if record != MARK]


def p7b(records):
    return b"".join(changed(record, 0, 0x80) for record in records)


def simh(records):
    lengths = [len(record).to_bytes(4, "little") for record in records]
    return b"".join(n + record + b"\0" * (len(record) % 2) + n for n, record in zip(lengths, records, strict=True))


def printed(data, size=10**6):
    chunks = [data[start : start + size] for start in range(0, len(data), size)]
    return list(printed_lines(data, chunks, detect_container(data), "tape"))


@pytest.mark.parametrize("name", NAMES)
def test_an_image_holds_the_cards_of_its_text(name):
    cards = [card.rstrip() for card in cards_in(image(name), detect_container(image(name)), name)]
    typed = [line.rstrip() for line in text_of(name).splitlines()]
    if name == "job.cbn":  # its maker stops at the end-of-file card
        typed = typed[: typed.index("~")]
    assert [card for card in cards if card != "~"] == [card for card in typed if card != "~"]
    assert read_deck(IMAGES / name) == parse_deck(text_of(name))


CARDS = p7b_records("signs.bcd")
SHORT_CARDS = [card[:80] for card in CARDS]
OTHER_IMAGES = {
    "memory code on a SIMH tape": simh(CARDS) + bytes(4),
    "80 characters to a record": p7b(SHORT_CARDS) + MARK,
    "blocked by 80": simh([b"".join(SHORT_CARDS)]) + bytes(4),
    "no tape mark, but a stop card": p7b(CARDS),
    "gaps": b"\xfe\xff\xff\xff" + simh(CARDS[:2]) + b"\xfe\xff\xff\xff" + simh(CARDS[2:]),
    "rubbish after the end of the medium": simh(CARDS) + b"\xff\xff\xff\xff" + b"rubbish",
    "text with no line ends": text_of("signs").replace("\n", "").encode(),
    "the same, with one at the end": text_of("signs").replace("\n", "").encode() + b"\r\n",
    "text with a zero in every other byte": text_of("signs").replace("\n", "").encode("utf-16-be"),
    "ampersands": text_of("signs").replace("+", "&").encode(),
    "a ~raw card that is never read": text_of("signs").encode() + b"~raw0000\n",
}


@pytest.mark.parametrize("form", OTHER_IMAGES)
def test_other_ways_to_store_a_deck(form):
    assert parse_deck(OTHER_IMAGES[form]).cases == parse_deck(text_of("signs")).cases


def test_cards_may_lack_their_last_blank_columns():
    expected = parse_deck(text_of("sample"))
    trimmed = [re.sub(rb"(?s)^(..(?:..)*?)(?:@@)*$", rb"\1", card) for card in p7b_records("sample.cbn")]
    assert parse_deck(p7b(trimmed)) == expected
    unbroken = "".join(line.ljust(80) for line in text_of("sample").splitlines())
    assert parse_deck(unbroken.rstrip()) == expected
    assert "no whole number of 80-column cards" in refusal(unbroken[:-1].encode())


def test_text_that_starts_with_a_high_byte_is_not_column_binary():
    padded = "".join(f"{line:80}\n" for line in text_of("sample").splitlines())
    assert parse_deck(b"\xa0" + padded.encode()[1:]) == parse_deck(padded)


def test_the_plus_of_the_later_keypunch():
    cards = p7b_records("signs.cbn")
    cards[2] = cards[2][:2] + bytes([0o040, 0o112]) + cards[2][4:]  # 12-6-8 in column 2
    assert parse_deck(p7b(cards)) == parse_deck(text_of("signs"))


@pytest.mark.parametrize("holes", [(0o100, 0o106), (0o100, 0o007)], ids=["7-8", "7-8-9"])
def test_a_punched_end_of_file(holes):
    cards = p7b_records("signs.cbn")
    deck = parse_deck(p7b([*cards[:3], bytes(holes) + b"@" * 158, *cards[3:]]))
    assert deck.cases == parse_deck(text_of("signs")).cases[:1]


def test_a_refusal_shows_the_card_of_an_image():
    cards = [*CARDS[:3], bytes([0o060, 0o060, 0o021]) + CARDS[3][3:]]  # "  A"
    lines = refusal(p7b(cards) + MARK).splitlines()
    assert lines[0].startswith("deck, card 4, columns 1-3 (L1)")
    assert lines[2].startswith("      A  9  3  3")


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (changed(image("signs.bcd"), 2, 0x40), "record 1: character 3 (card 1, column 3) has bad parity"),
        (changed(image("signs.bcd"), 90, 0x01), "record 2: character 7 (card 2, column 7) has bad parity"),
        (changed(image("signs.p7b"), 170, 0x40), "record 1: character 171 (card 3, column 3) has bad parity"),
        (changed(image("signs.tp"), 4, 0x40), "record 1: character 1 (card 1, column 1) has bad parity"),
        (changed(image("signs.cbn"), 163, 0x01), "card 2: column 2 has bad parity"),
        (changed(changed(image("signs.tap"), 3, 0x80), 91, 0x80), "record 1: the tape flags this record as bad"),
        (changed(image("signs.tap"), 95, 0x80), "record 2: the tape flags this record as bad"),
        (changed(image("signs.tap"), 88, 0x01), "record 1: the tape is damaged"),
        (changed(image("signs.tap"), 94, 0x01), "record 2: longer than 65,535"),
        (image("signs.tp")[:300], "record 1: the tape is cut off"),
        (image("signs.tap")[:200], "record 3: the tape is cut off"),
        (image("signs.tap")[: 3 * 92], "card 3: the tape is cut off"),
        (image("signs.bcd")[: 2 * 84], "card 2: the tape is cut off"),
        (image("signs.bcd")[:200], "record 3: the tape is cut off"),
        (image("signs.cbn")[:324], "card 3: the card is cut off, after column 2"),
        (image("signs.cbn")[:101], "card 1: the card is cut off"),
        (p7b([CARDS[0] * 2000]), "record 1: longer than 65,535"),
        (b"  3  3  2  2\n~raw00004000\n", "card 2: a ~raw card"),
        (b"  3  3  2  2\n          1.\n~RAW0400\n", "card 3: a ~raw card"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_refused_with_its_place(data, expected):
    assert refusal(data).startswith(f"deck, {expected}")


SIMH_BINARY = b"".join((column << 4).to_bytes(2, "little") for column in [0, 0o400, 0o010] + [0] * 77)


@pytest.mark.parametrize(
    ("data", "name", "way_out"),
    [
        (b"H80\x80\x81\x82" + bytes(120), "H80", "as text"),
        (SIMH_BINARY * 3, "SIMH's binary cards", "as text"),
        (text_of("signs").replace("\n", "").encode("cp037"), "EBCDIC", "dd conv=ascii"),
        ("3 3".ljust(80).encode("cp037"), "EBCDIC", "dd conv=ascii"),
        (text_of("job").encode("cp037"), "EBCDIC", "dd conv=ascii"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_forms_are_refused_by_name(data, name, way_out):
    assert name in refusal(data)
    assert way_out in refusal(data)


@pytest.mark.parametrize("name", [name for name in NAMES if not name.endswith("cbn")])
def test_no_cut_of_a_tape_gives_other_cases(name):
    data, whole = image(name), parse_deck(text_of(name)).cases
    for length in range(max(0, len(data) - 900), len(data), 2):
        try:
            cases = parse_deck(data[:length]).cases
        except InputError:
            continue
        assert cases == whole, length


@st.composite
def damaged_images(draw):
    data = image(draw(st.sampled_from(NAMES)))
    at = draw(st.integers(0, len(data)))
    return data[:at] + draw(st.binary(max_size=5)) + data[at + draw(st.sampled_from([0, 1, 4, 84, 10_000])) :]


@settings(max_examples=500)
@given(st.binary(max_size=200) | damaged_images())
def test_any_bytes_end_in_a_deck_or_a_named_error(data):
    try:
        outcome = "winds" if parse_deck(data, "winds").cases else "no cases"
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("winds")


def test_a_printed_tape_has_the_lines_that_its_simulator_lists():
    listed = (IMAGES / "signs.sysout.lst").read_text().replace("*EOF*", "")
    on_tape = [line[1:].strip() for line in printed(image("signs.sysout.tp"))]
    assert list(filter(None, on_tape)) == list(filter(None, (line.strip() for line in listed.split("\n"))))


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_both_containers_give_the_same_lines_in_chunks_of_any_size(size):
    assert printed(image("signs.sysout.bcd"), size) == printed(image("signs.sysout.tap"), size)


def test_a_record_of_odd_length_is_padded():
    assert printed(simh([b"\x50\x41\x42", b"\x50", b"\x41"])) == [" 12", " ", "1"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (image("signs.sysout.bcd")[:5000], "cut off"),
        (image("signs.sysout.tp")[:5000], "cut off"),
        (changed(image("signs.sysout.bcd"), 5000, 0x40), "bad parity"),
        (image("signs.cbn"), "not a printout"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_printed_tape_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        printed(data)
