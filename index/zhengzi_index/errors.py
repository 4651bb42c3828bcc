"""The errors that a user can act on. Each message names the cause and the way out."""


class ZhengziError(Exception):
    """Base of every error that zhengzi raises on purpose."""


class InputError(ZhengziError, ValueError):
    """A query, option or input file cannot be used as given."""


class SourceError(ZhengziError):
    """Data that an index is built from is missing or unreadable."""


class BadIndexError(ZhengziError):
    """An index is missing, damaged, or in a format that this release cannot read."""


class MissingDataError(ZhengziError):
    """A store has lost lists or counts that it should hold, so no answer can be trusted."""
