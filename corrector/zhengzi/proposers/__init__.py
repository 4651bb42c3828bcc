"""Candidates that no neighbour list holds: pinyin, English, radicals, and a user's terms."""
