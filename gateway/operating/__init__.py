"""Keeping a gateway running: its health, certificates, backups and old positions."""
