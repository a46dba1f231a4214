"""Tests of the grammar of the sentence that a note builds from its lines."""

import pytest

from edne.tabular import Note


@pytest.mark.parametrize(
    ("note", "sentence"),
    [
        (Note("the file is odd"), "the file is odd"),
        (Note("hidden", [4]), "line 4 is hidden"),
        (Note("hidden", [4, 9]), "line 4 and 1 other line are hidden"),
        (Note("skipped as a footer", [4, 5, 6], is_block=True), "lines 4-6 are skipped as a footer"),
        (Note("a trace", [4], verb="has"), "line 4 has a trace"),
        (Note("a trace", range(4, 1005), verb="has"), "line 4 and 1,000 other lines have a trace"),
    ],
)
def test_verb_and_noun_agree_with_the_number_of_lines(note, sentence):
    assert str(note) == sentence


def test_note_pickled_without_a_verb_still_prints():
    note = Note("hidden", [4, 9, 12])
    del vars(note)["verb"]
    assert str(note) == "line 4 and 2 other lines are hidden"
