"""A piece and its review in a musician's words. All of it is plain text."""

from collections.abc import Sequence

from seyir.dsp.alignment.judging import JudgedNote
from seyir.dsp.languages import fill, phrases
from seyir.dsp.practice.bands import bands_of
from seyir.dsp.scores.score import Score
from seyir.dsp.tuning.ahenks import AHENKS, ahenk_of
from seyir.dsp.tuning.grid import SCALE_PULL_COMMAS
from seyir.dsp.tuning.perdes import perde_name
from seyir.streamer.analysis.piece_progress import PieceProgress
from seyir.streamer.analysis.piece_review import BarReview, PieceReview

_MOST_FAULTS = 3


def say(key: str, language: str, **values: object) -> str:
    """A phrase of the review, with its numbers written as the language writes them."""
    return fill(phrases("piece", language)[key], language, **values)


def verdict_name(verdict: str, language: str) -> str:
    return phrases("page", language)["pc_" + verdict.replace(" ", "_")]


def percent(share: float, language: str) -> str:
    return fill(phrases("report", language)["percent"], language, value=100 * share)


def summary(review: PieceReview, language: str) -> str:
    """How much of the piece she played, at what pitch, and what it is judged by."""
    if review.karar_hz is None:
        return say("not_heard", language)
    score = review.score
    played = say(
        "played",
        language,
        bars=len(review.bars),
        count=len(score.bars),
        perde=perde_name(score.karar_commas),
        hz=review.karar_hz,
        ahenk=AHENKS[ahenk_of(review.karar_hz, score.karar_commas)].name,
    )
    measured = bands_of(score.makam, theory_only=review.theory_only)
    return f"{played} {say('by_masters' if measured else 'by_theory', language)}"


def tally(review: PieceReview, language: str) -> str:
    """How many notes got each verdict that any got."""
    counts = [
        say("count", language, count=count, verdict=verdict_name(verdict, language))
        for verdict, count in review.counts.items()
        if count
    ]
    return ", ".join(counts)


def describe_note(score: Score, note: JudgedNote, language: str) -> str:
    """What was amiss with a note."""
    written = perde = perde_name(score.notes[note.note].commas or 0)
    if syllable := score.notes[note.note].lyric.strip("-"):
        written += f" (“{syllable}”)"
    if note.verdict == "wrong":
        sung = _perde_heard(score, score.karar_commas + (note.sung_commas or 0))
        return say("not_held" if sung == perde else "wrong", language, perde=written, sung=sung)
    key = note.verdict.replace(" ", "_")
    return say(key, language, perde=written, commas=abs(note.offset_commas or 0))


def _perde_heard(score: Score, commas: float) -> str:
    """A pitch near one of the piece's own perdes is that perde, out of tune."""
    own = {note.commas for note in score.notes if note.commas is not None}
    nearest = min(own, key=lambda perde: abs(perde - commas))
    return perde_name(nearest if abs(nearest - commas) <= SCALE_PULL_COMMAS else round(commas))


def bar_heading(score: Score, bar: BarReview, language: str) -> str:
    """The bar's number, with its words or else its section, by which she can find it."""
    notes = [note for note in score.notes if note.bar == bar.number]
    words = "".join(note.lyric + " " * note.ends_word for note in notes).strip()
    where = f"“{words}”" if words else notes[0].section
    return " · ".join(filter(None, [say("bar", language, number=bar.number), where]))


def bar_advice(score: Score, bar: BarReview, language: str) -> str:
    """The bar's worst faults, each kind on each perde once."""
    kinds: dict[tuple[str, int | None], JudgedNote] = {}
    for note in bar.faults:
        kinds.setdefault((note.verdict, score.notes[note.note].commas), note)
    sentences = [describe_note(score, n, language) for n in list(kinds.values())[:_MOST_FAULTS]]
    if bar.repeats:
        key = "repeat" if len(bar.repeats) == 1 else "repeats"
        sentences.append(say(key, language, numbers=", ".join(map(str, bar.repeats))))
    return " ".join(sentences)


def outcome(review: PieceReview, language: str) -> str:
    """How one try at a few bars went: the share in tune, and the worst fault."""
    judged = sum(review.counts.values())
    said = [say("round", language, good=review.counts["in tune"], count=judged)]
    worst = max(review.bars, key=lambda bar: bar.weight)
    return " ".join(said + [describe_note(review.score, n, language) for n in worst.faults[:1]])


def praise(review: PieceReview, language: str) -> str:
    """What to say in place of the bars to practise. Empty if there are some."""
    clean = review.in_tune_share is not None and not review.practise_first
    return say("clean", language) if clean else ""


def progress_table(
    progress: Sequence[PieceProgress], language: str
) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows."""
    headings = [say(key, language) for key in ("take", "date", "bars")]
    headings += [verdict_name(key, language) for key in ("in tune", "wrong", "left out")]
    rows = [
        [
            take.name,
            f"{take.when:%Y-%m-%d %H:%M}",
            str(take.bars),
            percent(take.in_tune_share, language),
            str(take.wrong),
            str(take.left_out),
        ]
        for take in progress
    ]
    return headings, rows
