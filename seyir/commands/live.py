"""`seyir live`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seyir.commands import _options as options
from seyir.commands._serving import ServingOptions, with_serving
from seyir.dsp.errors import UsageError

if TYPE_CHECKING:
    from seyir.streamer.live.engine import Engine


@with_serving
def command(
    serving: ServingOptions,
    context: typer.Context,
    *,
    device: Annotated[
        str | None,
        typer.Option(
            "--device", metavar="NAME|N", help="An input of `seyir devices`, or a part of its name."
        ),
    ] = None,
    file: Annotated[
        Path | None,
        typer.Option("--file", metavar="FILE", help="Play this file instead of listening."),
    ] = None,
    channel: options.Channel = None,
    rate: Annotated[
        int | None,
        typer.Option(
            "--rate",
            metavar="HZ",
            callback=options.within(8000, 192_000, "Hz"),
            help="Ask the input for this sample rate.  [default: its own]",
        ),
    ] = None,
    attract: Annotated[
        bool, typer.Option("--attract", help="Play the demo while nobody sings.")
    ] = False,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a JSON line for each frame, with no dashboard.")
    ] = False,
) -> None:
    """Open the dashboard on a microphone, or on a file at its own pace."""
    if file and device is not None:
        origins = {name: context.get_parameter_source(name) for name in ("device", "file")}
        typed = [
            name for name, origin in origins.items() if origin and origin.name == "COMMANDLINE"
        ]
        if len(typed) != 1:
            raise UsageError("--device and --file are both sources. Give only one.")
        file = file if typed == ["file"] else None  # a flag beats the settings file
    if file:
        from seyir.streamer.files.audiofile import AudioFile

        AudioFile(file, channel=channel).close()  # refuse it before the wait for the kernels
        serving.run(lambda engine: engine.use_file(file, channel=channel), as_json=as_json)
        return

    from concurrent.futures import ThreadPoolExecutor

    from seyir.streamer.devices import inputs

    def choose() -> str | None:
        """With no input or no PortAudio the source says so, and the page offers its own."""
        if not (device or as_json):
            return None
        endpoints = inputs.scan_endpoints()
        return inputs.find(endpoints, device).name if endpoints and device else device

    def listen(engine: "Engine") -> None:
        from seyir.streamer.sources.microphone import MicrophoneSource

        engine.use(MicrophoneSource(chosen.result(), channel=channel, sample_rate=rate))

    with ThreadPoolExecutor(1) as pool:  # the scan takes as long as the imports
        chosen = pool.submit(choose)
        serving.run(listen, check=chosen.result, attract=attract, as_json=as_json)
