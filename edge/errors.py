"""Failures that the person at the device can act on."""


class EdgeError(Exception):
    """The agent cannot go on. What it has spooled is still there."""


class SettingError(EdgeError):
    """An option, the secret or a source is wrong, so trying again would not help."""
