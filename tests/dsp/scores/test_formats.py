"""The readers of SymbTr text, Mus2 and MusicXML."""

from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from seyir.dsp.errors import SeyirError
from seyir.dsp.scores.mus2 import parse_mus2
from seyir.dsp.scores.musicxml import parse_musicxml
from seyir.dsp.scores.staff import parse_pitch, parse_pitches, spell
from seyir.dsp.scores.symbtr import is_symbtr, parse_symbtr
from seyir.dsp.tuning.perdes import PERDE_CLASSES
from tests.support.scores import TUNE, mus2, musicxml, symbtr, xml_note

NAME = "ussak--sarki--sofyan--gunes_dogdu--haci_arif_bey"
FORWARD = "<barline><repeat direction='forward'/></barline>"
BACK = "<barline><repeat direction='backward'/></barline>"


def sung(text, syllabic, more=""):
    return f"<lyric><syllabic>{syllabic}</syllabic><text>{text}</text>{more}</lyric>"


def sign(name):
    return f"<accidental>{name}</accidental>"


def said(direction):
    return f"<direction><direction-type>{direction}</direction-type></direction>"


def ending(number, bar):
    start, stop = (
        f"<barline><ending number='{number}' type='{t}'/></barline>" for t in ("start", "stop")
    )
    return start + bar + stop


XML_TUNE = musicxml(
    xml_note("A", 4, 1, sung("Gün", "begin"))
    + xml_note("B", 4, 0.5)
    + xml_note("C", 5, 0)
    + xml_note("C", 5, 0.5, sung("eş", "end"))
    + xml_note("D", 5, 2, sung("doğ", "begin")),
    xml_note("", 4, 1) + xml_note("A", 4, 3, sung("du", "end", "<end-line/>")),
    key="<key-step>B</key-step><key-alter>0</key-alter><key-accidental>quarter-flat</key-accidental>",
)


def from_mus2(tune):
    return parse_mus2(mus2(tune).replace("\r", ""), "own")


def steps(score):
    return "".join(note.pitch.step for note in score.notes)


def test_a_symbtr_score_has_its_rows_bars_and_heading():
    score = parse_symbtr(symbtr(), NAME)
    assert [(n.row, n.commas, n.duration_s, n.bar, n.lyric) for n in score.notes] == [
        (2, 9, 0.5, 1, "Gün"),
        (3, 17, 0.25, 1, ""),
        (4, 22, 0, 1, ""),
        (5, 22, 0.25, 1, "eş"),
        (6, 31, 1, 1, "doğ"),
        (7, None, 0.5, 2, ""),
        (8, 9, 1.5, 2, "du"),
    ]
    assert (score.title, score.composer, score.form) == ("Güneş Doğdu", "Hacı Ârif Bey", "Şarkı")
    assert (score.makam, score.usul, score.karar_commas) == ("ussak", "Sofyan", 9)
    assert score.melody.row.tolist() == [2, 3, 5, 6, 7, 8]


def test_a_score_that_a_spreadsheet_saved_is_the_same():
    rows = [
        line.split("\t")[::-1] for line in symbtr().replace("\t250\t", "\t250,0\t").splitlines()
    ]
    saved = "\n\t\t\n".join("\t".join(f'"{cell}"' for cell in row) for row in rows)
    assert is_symbtr(saved)
    assert parse_symbtr(saved, NAME) == parse_symbtr(symbtr(), NAME)


def test_the_three_formats_give_the_same_notes():
    text, own, xml = parse_symbtr(symbtr(), NAME), from_mus2(TUNE), parse_musicxml(XML_TUNE, NAME)
    assert text.notes == own.notes == xml.notes
    assert text.key == own.key == xml.key == parse_pitches("B4b1")
    assert (own.title, own.composer, own.makam) == ("Güneş Doğdu", "Şükrü Ağa", "ussak")


def test_a_title_is_one_line_of_text():
    assert parse_symbtr(symbtr(), "a\x1b[2J\n<b>").title == "A[2J <b>"


def test_sections_and_sung_lines_are_places_to_start():
    tune = "A4:1:ARANAĞME A4:1:. A4:1:Gel__ A4:1:SAZ A4:1:gi A4:1:t A4:1:__TESLİM"
    notes = parse_symbtr(symbtr(tune), NAME).notes
    assert [n.section for n in notes] == ["ARANAĞME"] * 2 + [""] * 4 + ["TESLİM"]
    assert [n.opens for n in notes] == [True, False, True, False, True, False, True]
    assert [n.mark or n.lyric for n in notes] == ["ARANAĞME", "", "Gel", "SAZ", "gi", "t", "TESLİM"]


def test_a_long_usul_is_cut_into_bars_that_a_note_may_cross():
    score = parse_symbtr(symbtr("A4:5/2 A4:1/4", metre="28\t4"), NAME)
    assert [note.bar for note in score.notes] == [1, 3]
    assert [(bar.beats, bar.length) for bar in score.bars] == [(4, 1), (4, 1), (4, Fraction(3, 4))]


def test_free_time_is_barred_so_that_a_breath_stays_with_its_phrase():
    score = parse_symbtr(symbtr("Es:1 A4:1 Es:1/4 A4:1", metre="0\t0", usul="[Serbest]"), NAME)
    assert ([note.bar for note in score.notes], score.usul) == ([1, 1, 1, 2], "Serbest")


def test_the_key_signature_is_the_makams_unless_the_piece_is_transposed():
    name = "nihavent--sarki--sofyan--a--b"
    written = parse_symbtr(symbtr("G4:1 F4#4:1 G4:1 B4b5:1 G4:1"), name)
    assert written.key == parse_pitches("B4b5 E5b5")
    assert parse_symbtr(symbtr("E4:1 F4#4:1 B4:1 E4:1"), name).key == parse_pitches("F5#4")


@pytest.mark.parametrize(
    ("tune", "karar"),
    [
        ("A4 B4b1 C5 D5", 9),  # ends on the güçlü
        ("A4 B4b1 C5 A5", 9),
        ("A4 G5 F5 E5b1 D5", 31),  # is written on Nevâ
    ],
)
def test_the_karar_is_the_makams_unless_the_piece_is_transposed(tune, karar):
    text = symbtr(" ".join(f"{pitch}:1" for pitch in tune.split()))
    assert parse_symbtr(text, NAME).karar_commas == karar


def test_every_perde_is_spelled_and_mus2s_shades_become_perdes():
    assert all(spell(perde - 53).commas == perde - 53 for perde in PERDE_CLASSES)
    assert [p.commas for p in map(parse_pitch, ("Si4b2", "Re5b3", "Do5#2", "Si4#3"))] == [
        17,
        27,
        22,
        21,
    ]


@pytest.mark.parametrize(
    ("printed", "played"),
    [
        ("A ( B : C", "ABBC"),
        ("A : ( B ) (1 C : 1) (2 D 2) E", "AABCBDE"),
        ("( A ) (1 B : 1) (2 C : 2) (3 D 3)", "ABACAD"),
        ("( A ( B : C :", "ABBCABBC"),
        ("A < { [ ( B : ] } > C $ D + E X F", "ABBCBBDBBEBBF"),
        ("[ A $ B ]", "AABB"),
    ],
)
def test_mus2s_repeats_are_written_out(printed, played):
    tune = " ".join(f"{word}4:1" if word in "ABCDEF" else word for word in printed.split())
    assert steps(from_mus2(tune)) == played


def test_a_repeat_takes_the_second_verse():
    assert [note.lyric for note in from_mus2("( A4:1:bir|iki A4:1:ey :").notes] == [
        "bir", "ey", "iki", "ey",
    ]  # fmt: skip


A, B, C, D, E = map(xml_note, "ABCDE")


@pytest.mark.parametrize(
    ("bars", "played"),
    [
        ((A, FORWARD + B + BACK, C + BACK), "ABBCC"),
        ((A + BACK.replace("/>", " times='3'/>"), B), "AAAB"),
        ((A, ending(1, B + BACK), ending(2, C), D), "ABACD"),
        (
            (A, said("<segno/>") + B + said("<words>Son</words>"), C + said("<words>D.S.</words>")),
            "ABCB",
        ),
        ((A, ending("1, 2", B + BACK), ending(3, C)), "ABABAC"),
        ((A, ending(1, B + BACK), ending(2, C), FORWARD + D + BACK), "ABACDD"),
        ((A + BACK, B + "<sound fine='yes'/>", C + "<sound dacapo='yes'/>"), "AABCAB"),
        ((A, ending(1, B + BACK), ending(2, C + "<sound dacapo='yes'/>")), "ABACAC"),
        (
            (
                A,
                "<sound segno='s'/>" + B + "<sound tocoda='c'/>",
                C + "<sound dalsegno='s'/>",
                "<sound coda='c'/>" + D,
            ),
            "ABCBD",
        ),
    ],
)
def test_musicxmls_repeats_and_jumps_are_written_out(bars, played):
    assert steps(parse_musicxml(musicxml(*bars), "own")) == played


def test_an_accidental_holds_for_its_bar():
    flat = xml_note("E", 5, 1, sign("slash-flat"))
    plain, sharp = xml_note("E", 5, 1), xml_note("F", 5, 1, alter=1)
    bars = (flat + plain + sharp + xml_note("B", 4, 1, alter=-0.22), plain)
    score = parse_musicxml(musicxml(*bars, key="<fifths>1</fifths>"), "own")
    assert [note.commas for note in score.notes] == [36, 36, 48, 17, 40]


def test_ties_upbeats_chords_and_second_voices():
    second = "<backup><duration>8</duration></backup>" + xml_note("C", 4, 4, "<voice>2</voice>")
    bars = (
        xml_note("G", 4, 1),
        xml_note("A", 4, 2) + xml_note("E", 5, 2, "<chord/>") + xml_note("D", 5, 2) + second,
        xml_note("D", 5, 1, "<tie type='stop'/>") + xml_note("A", 4, 3),
    )
    score = parse_musicxml(musicxml(*bars), "own")
    assert [(n.commas, 4 * n.value, n.bar) for n in score.notes] == [
        (0, 1, 1), (40, 2, 2), (31, 3, 2), (9, 3, 3),
    ]  # fmt: skip
    assert [bar.length for bar in score.bars] == [Fraction(1, 4), 1, 1]


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (parse_symbtr, symbtr().replace("\t250\t", "\tx\t"), "line 4: 'x' is not a plain number"),
        (parse_symbtr, symbtr().replace("\t1000\t", "\t1.000\t"), "line 7: '1.000' is not"),
        (parse_symbtr, symbtr().replace("\t250\t", "\t-5\t"), "line 4: a note cannot last"),
        (parse_symbtr, symbtr().replace("Ms", "Sn"), "lacks the column Ms"),
        (parse_symbtr, symbtr("Es:1"), "has no notes"),
        (parse_mus2, mus2("H4:1"), "line 8: 'H4' is not a pitch"),
        (parse_mus2, mus2().replace("120", "0"), "line 4: a number"),
        (parse_musicxml, XML_TUNE[:300], "damaged or cut short"),
        (parse_musicxml, "<html/>", "not a MusicXML score"),
        (parse_musicxml, "<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>", "entities"),
        (parse_musicxml, XML_TUNE.replace(">2</div", ">0</div"), "bar 1: a number"),
        (parse_musicxml, musicxml(A * 99 + BACK.replace("/>", " times='99'/>")), "limit"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_bad_score_is_refused_with_its_cause(parse, text, cause):
    with pytest.raises(SeyirError, match=cause):
        parse(text, NAME)


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        (parse_symbtr, symbtr()),
        (parse_mus2, mus2("( A4:1 [ B4:1 : ] $")),
        (parse_musicxml, XML_TUNE),
    ],
    ids=["symbtr", "mus2", "musicxml"],
)
@given(data=st.data())
def test_a_damaged_score_is_read_whole_or_refused(parse, text, data):
    place = data.draw(st.sampled_from([n for n, letter in enumerate(text) if letter.isdigit()]))
    damage = data.draw(st.sampled_from(["", "0", "-1", "nan", "1e999", "9" * 30, "\t", "\n", "²"]))
    with suppress(SeyirError):
        score = parse(text[:place] + damage + text[place + 1 :], NAME)
        assert (score.melody.duration_s > 0).all()
        assert all(1 <= note.bar <= len(score.bars) for note in score.notes)
