"""Chinese query correction."""
