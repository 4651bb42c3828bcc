"""Chinese query correction.

>>> from zhengzi import Corrector
>>> Corrector().correct("天气雨报").corrected
'天气预报'

The names listed here are the library's public surface. Everything else may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from zhengzi.results import Edit, Evidence, Result, Suggestion
from zhengzi_index.errors import BadIndexError, InputError, SourceError, ZhengziError

if TYPE_CHECKING:
    from zhengzi.corrector import Corrector
    from zhengzi.dictionary.dictionary import Dictionary

__all__ = [
    "BadIndexError",
    "Corrector",
    "Dictionary",
    "Edit",
    "Evidence",
    "InputError",
    "Result",
    "SourceError",
    "Suggestion",
    "ZhengziError",
]

#: Imported on first use, so that a gateway never loads the search.
_LAZY = {"Corrector": "zhengzi.corrector", "Dictionary": "zhengzi.dictionary.dictionary"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'zhengzi' has no attribute {name!r}")
    return getattr(importlib.import_module(_LAZY[name]), name)
