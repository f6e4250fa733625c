"""`seyir devices`."""


def command() -> None:
    """List the audio inputs. The default one has a star."""
    from seyir.streamer.devices import inputs

    devices = sorted(inputs.scan())
    if not devices:
        print(inputs.NO_INPUT)
    for number, name, channels, sample_rate, default in devices:
        plural = "" if channels == 1 else "s"
        print(
            f"{'*' if default else ' '}{number:3}  {name}  "
            f"({channels} channel{plural}, {sample_rate:g} Hz)"
        )
