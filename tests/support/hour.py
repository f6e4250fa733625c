"""An hour on an open page: fast-forwarded, or with `--real-hours` by the wall clock."""

_STEPS, _STEP_MS = 12, 300_000
_JUMP_MS = 360_000  # past the five idle minutes after which Dash closes its own websocket
TIMEOUT_S = 4000


class Hour:
    """Make it before the page is opened."""

    def __init__(self, page, *, real):
        self._page, self._real = page, real
        if not real:
            page.clock.install()

    def steps(self):
        """Let the hour pass, and yield after each twelfth of it."""
        for _ in range(_STEPS):
            if self._real:
                self._page.wait_for_timeout(_STEP_MS)
            else:
                self._page.clock.fast_forward(_JUMP_MS)
                self._page.wait_for_timeout(50)
            yield
