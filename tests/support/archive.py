"""Work for batches. It lives in an importable module, so that worker processes can load it."""

import os
import time
import warnings

from seyir.dsp.errors import InputWarning, SeyirError, UsageError
from seyir.streamer.files.atomic import atomic_write
from tests.support.waiting import wait_for


def obey(file):
    """Do what the file's name says."""
    match file.stem:
        case "crash":
            os._exit(9)
        case "refuse":
            raise SeyirError("is not audio.")
        case "bug":
            return 1 / 0
        case "misuse":
            raise UsageError("--makam is wrong.")
        case "warn":
            warnings.warn("is cut short.", InputWarning, stacklevel=1)
        case "threads":
            return os.environ.get("OPENBLAS_NUM_THREADS")
        case "wait":
            wait_for(file.with_name("go").exists, 60)
        case "go":
            file.with_name("go").touch()
        case "hang":
            with atomic_write(file.with_name("half-written")):
                file.with_name("go").touch()
                time.sleep(60)
    return file.stem
