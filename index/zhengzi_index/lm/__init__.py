"""Reading, estimating and writing back-off word models."""
