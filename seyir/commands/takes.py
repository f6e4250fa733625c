"""`seyir takes`: where the takes are, and which there are."""

from seyir.commands._options import Takes


def command(takes: Takes = None) -> None:
    """Show the folder of recorded takes, and list them, newest first."""
    from seyir.dsp.tuning.makams import makam_name
    from seyir.streamer.takes import TakeStore

    store = TakeStore(takes)
    found = store.list()
    print(store.folder)
    if not found:
        print("There are no takes yet. Record one in the practice view of `seyir live`.")
    for take in found:
        minutes, seconds = divmod(round(take.duration_s), 60)
        makam = makam_name(take.about.makam or "-")
        line = f"{take.id:<21} {minutes:3}:{seconds:02}  {makam:<16} {take.name}"
        line = f"{line.rstrip()}  {take.about.piece or ''}"
        print("".join(filter(str.isprintable, line)).rstrip())
