"""How the running guess follows a concert: held-out tracks joined end to end."""

import numpy as np

from benchmarks.recognition_folds import held_out, is_right, parser, percent, row
from seyir.dsp.frames import Frames, between
from seyir.dsp.recognition.learning.examples import LabelledContour
from seyir.dsp.recognition.model import Model, load_model
from seyir.dsp.recognition.streaming import StreamingRecognizer

STEP_S = 5
LIMIT_S = 60


def follow(recognizer: StreamingRecognizer, track: LabelledContour, start_s: float) -> list[bool]:
    """Whether the guess is right at each step of the first minute, and then at the end."""
    frames = track.frames._replace(time_s=track.frames.time_s + start_s)
    marks = []
    for end_s in range(STEP_S, LIMIT_S + 1, STEP_S):
        recognizer.push(between(frames, start_s + end_s - STEP_S, start_s + end_s))
        marks.append(is_right(recognizer.guess(), track))
    recognizer.push(between(frames, start_s + LIMIT_S, np.inf))
    return [*marks, is_right(recognizer.guess(), track)]


def concert(model: Model, tracks: list[LabelledContour], pause_s: float) -> list[list[bool]]:
    """The marks of each piece after the first. Silences at the ends of tracks are cut off."""
    recognizer, start_s, marks = StreamingRecognizer(model), 0.0, []
    for track in tracks:
        marks.append(follow(recognizer, track, start_s))
        start_s += track.frames.time_s[-1]
        time_s = start_s + np.arange(0.01, pause_s, 0.01)
        recognizer.push(Frames(time_s, np.zeros(len(time_s)), np.zeros(len(time_s))))
        start_s += pause_s + 0.01
    return marks[1:]


def _trimmed(track: LabelledContour) -> LabelledContour:
    first_s, last_s = track.frames.time_s[track.frames.f0_hz > 0][[0, -1]]
    frames = between(track.frames, first_s, last_s)
    return track._replace(frames=frames._replace(time_s=frames.time_s - first_s))


def main() -> None:
    marks: dict[str, list[list[bool]]] = {"Each alone": [], "Pause of 6 s": [], "No pause": []}
    for path, unheard in held_out(parser(__doc__).parse_args()):
        model = load_model(path)
        tracks = [_trimmed(track) for track in unheard]
        marks["Each alone"] += [
            follow(StreamingRecognizer(model, follow=False), t, 0) for t in tracks[1:]
        ]
        marks["Pause of 6 s"] += concert(model, tracks, 6)
        marks["No pause"] += concert(model, tracks, 0)
    knowable = np.array(marks["Each alone"])[:, -2]
    row("Pieces", "Right at 30 s", "At 60 s", "At the end", "Followed in 60 s", "Median delay, s")
    for name, some in marks.items():
        table = np.array(some)
        minute = table[knowable, :-1]
        delays_s = np.where(minute.any(axis=1), (minute.argmax(axis=1) + 1) * STEP_S, np.inf)
        shares = map(percent, (*table[:, [30 // STEP_S - 1, -2, -1]].T, minute.any(axis=1)))
        row(name, *shares, float(np.median(delays_s)))
    print(f"{len(knowable)} joins. The last two columns count the {knowable.sum()} pieces")
    print("that are right at 60 s when heard alone.")


if __name__ == "__main__":
    main()
