"""The database: its schema, its migrations, and plain functions over a connection."""
