"""A scanner that acts as a keyboard, read through Linux's evdev with no screen or login."""

import errno
import fcntl
import os
import struct

from edge.sensors.ports import StreamPort

_EVENT = struct.Struct("llHHi")
_EVIOCGRAB = 0x40044590
_KEY_EVENT, _RELEASED, _PRESSED = 1, 0, 1
_SHIFTS, _CONTROLS, _CAPS_LOCK = {42, 54}, {29, 97}, 58
# Runs of the US layout: the first key's code, then the characters without and with Shift.
_ROWS = (
    (2, "1234567890-=", "!@#$%^&*()_+"),
    (15, "\nqwertyuiop[]\n", "\nQWERTYUIOP{}\n"),
    (30, "asdfghjkl;'`", 'ASDFGHJKL:"~'),
    (43, "\\zxcvbnm,./", "|ZXCVBNM<>?"),
    (55, "*", "*"),
    (57, " ", " "),
    (71, "789-456+1230.", "789-456+1230."),
    (96, "\n", "\n"),
    (98, "/", "/"),
)
_KEYS = {
    code: pair
    for first, plain, shifted in _ROWS
    for code, pair in enumerate(zip(plain, shifted, strict=True), first)
}


class KeyboardPort:
    """Gives the text that the scanner types."""

    def __init__(self, path: str) -> None:
        device = os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0)
        self._port = StreamPort(device)
        self._unfinished = b""
        self._down: set[int] = set()
        self._caps_lock = False
        try:
            # Otherwise each scan is also typed at the login prompt.
            fcntl.ioctl(device, _EVIOCGRAB, 1)
        except OSError as error:
            if error.errno != errno.ENOTTY:
                device.close()
                raise

    def read(self, seconds: float) -> bytes | None:
        if not (chunk := self._port.read(seconds)):
            return chunk
        data = self._unfinished + chunk
        whole = len(data) - len(data) % _EVENT.size
        self._unfinished = data[whole:]
        events = _EVENT.iter_unpack(data[:whole])
        typed = (self._key(code, value) for *_, kind, code, value in events if kind == _KEY_EVENT)
        return "".join(typed).encode() or None

    def close(self) -> None:
        self._port.close()

    def _key(self, code: int, value: int) -> str:
        if value == _RELEASED:
            self._down.discard(code)
        if value != _PRESSED:
            return ""
        self._down.add(code)
        self._caps_lock ^= code == _CAPS_LOCK
        plain, shifted = _KEYS.get(code, ("", ""))
        if self._down & _CONTROLS:
            return {"]": "\x1d", "m": "\n", "j": "\n"}.get(plain, "")
        is_shifted = bool(self._down & _SHIFTS) != (self._caps_lock and plain.isalpha())
        return shifted if is_shifted else plain
