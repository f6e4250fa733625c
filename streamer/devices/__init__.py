"""PortAudio, kept in child processes.

When a device or a sound server vanishes, PortAudio may hang or abort, and it finds new devices
only by closing every stream. A child can be killed and started again, and its callback never
waits for the interpreter that serves the page.
"""
