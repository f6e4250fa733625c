import time


def wait_for(condition, timeout_s=30.0):
    """Return the first true value of `condition()`, or fail."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still {value!r} after {timeout_s} s"
        time.sleep(0.02)
    return value
