"""Chromium's fake capture device."""


def flags(path):
    """Grant the microphone, and play the 16-bit WAV file at `path` into it, over and over."""
    return (
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={path}",
    )
