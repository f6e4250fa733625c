"""An hour on an open page: fast-forwarded, or with `--real-hours` by the wall clock."""

_STEPS, _STEP_MS = 12, 300_000
TIMEOUT_S = 4000


class Hour:
    """Make it before the page is opened."""

    def __init__(self, page, *, real):
        self._page, self._real = page, real
        if not real:
            page.clock.install()

    def steps(self):
        """Let the hour pass, and yield after every five minutes of it."""
        for _ in range(_STEPS):
            if self._real:
                self._page.wait_for_timeout(_STEP_MS)
            else:
                self._page.clock.fast_forward(_STEP_MS)
                self._page.wait_for_timeout(50)
            yield
