"""`seyir demo`."""

from seyir.commands._serving import Serving, with_serving


@with_serving
def command(serving: Serving) -> None:
    """Open the dashboard on the bundled synthetic pieces. Needs no audio device."""
    serving.run(lambda engine: engine.use_demo())
