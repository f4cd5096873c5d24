"""A plan's dispatches, from proposal to return."""
