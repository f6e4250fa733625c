"""Seyir's measurements. They run with one BLAS thread, as the `seyir` command does."""

import os

from seyir.streamer.jobs.blas import ONE_THREAD

os.environ.update(ONE_THREAD | os.environ)
