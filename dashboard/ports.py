"""Finding a port to listen on."""

import errno
import os
import socket

from seyir.dsp.errors import SeyirError, UsageError

HTTP_PORTS = range(8050, 8100)
HTTPS_PORTS = range(8443, 8493)
_RESERVED = (errno.EACCES, 10013)  # Windows' WSAEACCES: Hyper-V keeps ports by the hundred


def listen(host: str, port: int | None, usual: range) -> socket.socket:
    """A socket on `port`. With none, on the first free one of `usual`, or else on any."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in (*usual, 0) if port is None else (port,):
        try:
            return socket.create_server((host, candidate), family=family)
        except OverflowError:
            raise UsageError(f"There is no port {port}. Use one from 1 to 65535.") from None
        except OSError as error:
            reserved = error.errno in _RESERVED
            if not (reserved or error.errno == errno.EADDRINUSE):
                known = error.errno is not None and error.errno > 0
                cause = os.strerror(error.errno or 0) if known else "unknown name"
                raise SeyirError(
                    f"Cannot listen on {host}, port {candidate}: {cause}. Check --host and --port."
                ) from None
    if port is None:
        raise SeyirError("The system gives Seyir no port. Check the firewall, or try --port.")
    if reserved:
        raise SeyirError(f"Port {port} is reserved by the system. Choose another with --port.")
    raise SeyirError(
        f"Port {port} is taken. Stop the other program, or choose another with --port."
    )
