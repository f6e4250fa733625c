"""`seyir demo`."""

from seyir.commands._serving import ServingOptions, with_serving


@with_serving
def command(serving: ServingOptions) -> None:
    """Open the dashboard on the bundled synthetic pieces. Needs no audio device."""
    serving.run(lambda engine: engine.use_demo())
