"""From a device's message to a committed, acknowledged reading."""
