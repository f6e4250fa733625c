import random
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from seyir.dsp.notation.beats import beat_onsets
from seyir.dsp.notation.engraving import engrave
from seyir.dsp.notation.mei import write_mei
from seyir.dsp.scores.builder import ScoreBuilder
from seyir.dsp.scores.catalogue import Heading
from seyir.dsp.scores.score import Bar
from seyir.dsp.scores.staff import StaffPitch, parse_pitch, parse_pitches

VALUES = "0 1/32 1/16 3/16 1/8 1/8 1/4 3/8 5/8 7/8 9/8 5/4 1/24 1/12 1/6 1/20 11/32"


def score_of(text, metre=(4, 4), key="B4b1"):
    """Notes as `PITCH:VALUE` or `PITCH:VALUE:WORDS`. `-` is a rest, and the value 0 a grace."""
    builder = ScoreBuilder()
    builder.metre(*metre)
    for row, note in enumerate(text.split(), 1):
        pitch, value, *words = note.split(":", 2)
        builder.note(row, parse_pitch(pitch), Fraction(value), 2.0 * Fraction(value), *words)
    return builder.build("test", Heading(), parse_pitches(key))


def mei_of(score, width_spaces=200):
    root = ElementTree.fromstring(write_mei(score, width_spaces))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def read_back(element, lengths, scale=1):
    """Adds up each note's length as a musician would read it."""
    if element.tag == "tuplet":
        scale = Fraction(int(element.get("numbase")), int(element.get("num")))
    if element.tag in ("note", "rest"):
        number = int(element.get("{http://www.w3.org/XML/1998/namespace}id").split("-")[1])
        written = Fraction(2 + int(element.get("dots", 0)), 2 * int(element.get("dur")))
        lengths[number] += 0 if element.get("grace") else scale * written
    for child in element:
        read_back(child, lengths, scale)
    return lengths


@pytest.mark.parametrize(
    ("beats", "unit", "usul", "eighths"),
    [
        (9, 8, "Aksak", [0, 2, 4, 6]),
        (9, 8, "Raksaksağı", [0, 2, 5, 7]),
        (10, 8, "Aksaksemâî", [0, 3, 5, 7]),
        (8, 8, "Müsemmen II", [0, 3, 5]),
        (7, 8, "2+3+2", [0, 2, 5]),
        (6, 8, "", [0, 3]),
        (5, 8, "Türkaksağı", [0, 2]),
        (3, 4, "Semâî", [0, 2, 4]),
    ],
)
def test_a_bar_falls_into_the_beats_of_its_usul(beats, unit, usul, eighths):
    bar = Bar(2, Fraction(), Fraction(beats, unit), beats, unit, usul)
    assert [8 * onset for onset in beat_onsets(bar)] == eighths


def test_beams_follow_the_beats():
    root = mei_of(score_of("A4:1/8 " * 9, metre=(9, 8)))
    assert [len(beam) for beam in root.iter("beam")] == [2, 2, 2, 3]


@pytest.mark.parametrize("seed", range(12))
def test_any_rhythm_reads_back_as_it_is_played(seed):
    pick = random.Random(seed)
    values = VALUES.split()
    notes = [f"{pick.choice(['A4', 'C5#4', '-'])}:{pick.choice(values[1:])}" for _ in range(5)]
    notes += [f"A4:{pick.choice(values)}" for _ in range(30)]
    score = score_of(" ".join(notes), metre=pick.choice([(9, 8), (4, 4), (10, 16), (0, 0)]))
    lengths = read_back(mei_of(score, pick.choice([40, 200])), defaultdict(Fraction))
    # Where a barline cuts an odd length, the last sign may be a 128th out.
    assert [float(lengths[n]) for n in range(35)] == pytest.approx(
        [float(note.value) for note in score.notes], abs=1 / 64
    )


def test_a_triplet_is_one_and_a_long_note_is_tied_over_the_barline():
    root = mei_of(score_of("A4:1/12 B4:1/12 C5:1/12 D5:1/2 E5:1/2"))
    (triplet,) = root.iter("tuplet")
    assert [note.get("dur") for note in triplet.iter("note")] == ["8"] * 3
    assert [(t.get("startid"), t.get("endid")) for t in root.iter("tie")] == [
        ("#note-4", "#note-4-1")
    ]


def test_an_accidental_holds_for_its_bar_and_its_octave():
    score = score_of("B4b1:1/4 B4:1/4 B4:1/4 B5b1:1/4 B4b1:1/4 C5#4:1/4 C5:1/4 B4:1/4")
    signs = [[sign.get("accid") for sign in n.iter("accid")] for n in mei_of(score).iter("note")]
    assert signs == [[], ["n"], [], [], [], ["bs"], ["n"], ["n"]]


def test_each_accidental_has_its_own_glyph():
    """SMuFL's Arel-Ezgi-Uzdilek range runs from the largest flat to the largest sharp."""
    score = score_of("A4:1", key="")
    for glyph, commas in enumerate([-8, -5, -4, -1, 1, 4, 5, 8], 0xE440):
        note = score.notes[0]._replace(pitch=StaffPitch("A", 4, commas))
        (line,) = engrave(replace(score, notes=(note,)), 60)
        assert f'href="#{glyph:X}' in line.svg


def test_an_usul_is_named_where_it_begins_and_the_song_begins_after_a_double_bar():
    builder = ScoreBuilder()
    for row, (beats, usul, text) in enumerate(
        [(4, "Sofyan", "ARANAĞME"), (4, "Sofyan", "Gel"), (3, "Semâî", "")], 1
    ):
        builder.metre(beats, 4, usul)
        builder.note(row, parse_pitch("A4"), Fraction(beats, 4), 1.0, text)
    bars = list(mei_of(builder.build("test", Heading())).iter("measure"))
    words = [[above.text for above in bar.iter("dir")] for bar in bars]
    assert words == [["ARANAĞME", "Sofyan"], [], ["Semâî"]]
    assert [bar.get("right") for bar in bars] == ["dbl", None, "end"]


def test_words_stay_text():
    (line,) = engrave(score_of("A4:1/2:<script>ğ&</script> A4:1/2:TESLİM"), 100)
    root = ElementTree.fromstring(line.svg)
    assert root.find(".//script") is None
    assert {"<script>ğ&</script>", "TESLİM"} <= set(root.itertext())


def test_a_crowded_bar_goes_on_in_the_next_line_and_every_note_has_its_place():
    score = score_of("A4:1/32 C5#4:1/32 " * 20 + "-:1/4 D5:0 A4:1", metre=(10, 8))
    lines = engrave(score, 44)
    assert sum(any(bar.number == 1 for bar in line.bars) for line in lines) > 1
    assert [head.note for line in lines for head in line.heads if head.first] == list(range(43))
    for line in lines:
        places = [head.x for head in line.heads]
        assert places == sorted(places)
        assert line.bars[0].left < places[0] <= places[-1] < line.bars[-1].right <= 1
        assert all(0 < head.sign_y < 1 for head in line.heads)
