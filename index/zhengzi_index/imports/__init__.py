"""Adding a user's own n-gram counts or language model to an index."""
