"""For a character, the others that it is confused with, likeliest first."""

from zhengzi.confusions.lists import Confusion, ConfusionLists

__all__ = ["Confusion", "ConfusionLists"]
