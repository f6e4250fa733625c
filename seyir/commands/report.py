"""`seyir report`: how each perde was played."""

from typing import Annotated

import typer

from seyir.commands import _options as options
from seyir.commands import _practice as practice


def command(
    file: practice.Source,
    score: Annotated[
        str | None,
        typer.Option(
            "--score",
            metavar="FILE|NAME",
            help="Judge each note against this score: a file, or a name or title in the library.",
        ),
    ] = None,
    scores: options.Scores = None,
    makam: options.Makam = None,
    tonic: options.Tonic = None,
    ahenk: options.OptionalAhenk = None,
    theory_only: options.TheoryOnly = False,
    tuning: practice.OptionalTuning = None,
    a4: options.A4 = 440.0,
    json: options.Json = False,
    html: practice.Html = None,
    language: practice.Language = "en",
    method: options.OptionalMethod = None,
    channel: options.Channel = None,
    hop: options.Hop = None,
) -> None:
    """Report how each perde was played, and what is most worth fixing.

    The makam and the karar are guessed unless they are given, or stored in the take. A take's
    report also shows the progress across the takes beside it.
    """
    from seyir.streamer.analysis.chosen import Knowledge
    from seyir.streamer.analysis.practice import load_performance, progress_in, report_on
    from seyir.streamer.takes import TakeStore

    practice.check_target(html, file)
    if score is not None:
        from seyir.commands._piece_report import report_on_piece
        from seyir.streamer.analysis.practice import load_recording
        from seyir.streamer.scores.library import find_score

        piece = find_score(score, scores)
        report_on_piece(
            load_recording(file, method=method, hop_s=hop, channel=channel),
            piece,
            tonic_hz=tonic,
            ahenk=ahenk,
            theory_only=theory_only,
            json=json,
            html=html,
            language=language,
        )
        return
    performance = load_performance(
        file,
        makam=makam,
        tonic_hz=tonic,
        ahenk=ahenk,
        tuning=practice.chosen_tuning(tuning, a4),
        method=method,
        hop_s=hop,
        channel=channel,
        theory_only=theory_only,
        scores=scores,
    )
    report = report_on(performance)
    progress = []
    if performance.take and report.grid.makam:
        store = TakeStore(performance.take.path.parent)
        progress = progress_in(store, report.grid.makam, Knowledge(theory_only, scores))
    if html:
        from seyir.dashboard.report.document import report_html

        page = report_html(performance, report, progress=progress, language=language)
        practice.save(html, page.encode(errors="replace"))
    if json:
        from seyir.dashboard.report.records import report_json

        print(report_json(performance, report, progress=progress, language=language))
    else:
        from seyir.commands._terminal import print_report

        print_report(performance, report, progress=progress, language=language)
