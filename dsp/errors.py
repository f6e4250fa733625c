"""What Seyir tells a user when it cannot go on. A message names the cause, then the cure."""


class SeyirError(ValueError):
    """An input or a device failed. The command line prints the message and exits with 1."""


class UsageError(SeyirError):
    """An option or argument is wrong. The command line prints the message and exits with 2."""


class InputWarning(UserWarning):
    """An input was usable only in part."""
