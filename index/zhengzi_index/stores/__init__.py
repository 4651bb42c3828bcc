"""Neighbour lists and counts, as files and in Redis. Both hold the same bytes."""
