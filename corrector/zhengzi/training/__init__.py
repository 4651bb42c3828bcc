"""Learns a profile's model from labelled pairs. Serving never imports this package."""
