import os
import shutil

import pytest


def lacking(reason):
    """Skip for want of a system part. CI installs them all, so there it is a failure."""
    (pytest.fail if os.environ.get("SEYIR_NO_SKIP") else pytest.skip)(reason)


def program(*names, package):
    """The path of the first of `names` that is installed."""
    found = next(filter(None, map(shutil.which, names)), None)
    return found or lacking(f"{names[0]} is not on the PATH; install {package}")
