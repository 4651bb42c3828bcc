"""Taking in a user's own language model."""

import shutil
from pathlib import Path

import kenlm

from zhengzi_index.errors import InputError, SourceError
from zhengzi_index.index import Index
from zhengzi_index.lm.arpa import read_arpa
from zhengzi_index.lm.binary import is_binary, read_vocabulary
from zhengzi_index.lm.write import write_kenlm


def import_model(source: Path, target: Path, index: Index) -> None:
    """Copy a KenLM binary, or convert ARPA text, and check that the corrector can use it."""
    if not source.is_file():
        raise InputError(f"There is no model file at {source}.")
    if is_binary(source):
        shutil.copyfile(source, target)
    else:
        write_kenlm(read_arpa(source), target)

    config = kenlm.Config()
    config.load_method, config.show_progress = kenlm.LoadMethod.LAZY, False
    try:
        model = kenlm.Model(str(target), config)
    except (OSError, UnicodeDecodeError) as error:
        raise InputError(f"KenLM cannot load {source}: {error.__cause__ or error}") from error
    if not any(word in model for word in index.lexicon.words()):
        raise InputError(f"{source} has no Chinese word or character in UTF-8.")
    try:
        words = read_vocabulary(target)
    except SourceError:
        return  # A binary need not list its words.
    if _only_traditional(words, index):
        raise InputError(
            f"{source} is a model of Traditional text, and queries are scored in Simplified. "
            "Convert its training text (opencc -c t2s.json) and estimate it again."
        )


def _only_traditional(words: list[str], index: Index) -> bool:
    """A model of both scripts will do, so ask whether the Simplified forms are there too."""
    known = set(words)
    forms = [simple for word in words if (simple := index.script.simplify(word)) != word]
    lacking = sum(form not in known for form in forms)
    return 2 * lacking > len(forms) and index.script.is_traditional("".join(words))
