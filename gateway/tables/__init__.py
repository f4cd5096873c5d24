"""Changing the operation while it runs: by hand, by a report, or by loading its files again."""
