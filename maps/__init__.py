"""Plans drawn as maps and timelines that need no internet."""
