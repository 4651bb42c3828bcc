"""A user's own say over the corrector: terms to protect or add, corrections to force or block."""
