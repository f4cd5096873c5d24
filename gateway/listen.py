"""Listening sockets, opened before anything starts so that a port in use is a plain message."""

import errno
import socket

import ifaddr

from planner.errors import SahayError

BACKLOG = 2048
LOOPBACK_FOR = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def listen(host: str, port: int, option: str, *, or_any_port: bool = False) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=BACKLOG)
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            raise SahayError(f"Cannot listen on {host}, port {port}: {error.strerror}") from error
        if or_any_port:
            return listen(host, 0, option)
        raise SahayError(
            f"Port {port} is already in use. Free it, or choose another with {option}."
        ) from error
    # Connections inherit this, and without it each small reply waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def local_address(listener: socket.socket) -> tuple[str, int]:
    """Where a program on this machine reaches the listener."""
    host, port = listener.getsockname()[:2]
    return LOOPBACK_FOR.get(host, host), port


def local_url(scheme: str, listener: socket.socket) -> str:
    return url_of(scheme, *local_address(listener))


def outward_url(scheme: str, listener: socket.socket) -> str:
    """Where another machine would reach the listener, as far as this one can tell."""
    host, port = listener.getsockname()[:2]
    return url_of(scheme, _own_address() if host in LOOPBACK_FOR else host, port)


def url_of(scheme: str, host: str, port: int) -> str:
    return f"{scheme}://[{host}]:{port}" if ":" in host else f"{scheme}://{host}:{port}"


def _own_address() -> str:
    """Read from the interfaces, because a field network has no name server and no way out."""
    addresses = (ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips if ip.is_IPv4)
    usable = (str(ip) for ip in addresses if not str(ip).startswith(("127.", "169.254.")))
    return next(usable, "127.0.0.1")
