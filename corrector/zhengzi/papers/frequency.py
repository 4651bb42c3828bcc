"""Liu et al. 2011: rank strings by how often they occur. A count store replaces web search."""

from collections.abc import Sequence

from zhengzi_index.keys import ngram_keys
from zhengzi_index.store import Store


def enop(store: Store, strings: Sequence[str]) -> list[float]:
    """Return the count of each Simplified string: the paper's estimated number of pages."""
    counts: list[float] = store.counts(ngram_keys(strings)).tolist()
    return counts


def pmi(string_count: float, character_count: float) -> float:
    """Return the share of a character's uses that fall in the string.

    The paper's other terms are the same for all candidates at one place, so they drop out.
    """
    return string_count / character_count if character_count else 0.0
