"""The coordinator's console and the field client: pages that use only the public API."""
