"""Reading a model in ARPA text format."""

import re
from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from zhengzi_index.errors import InputError
from zhengzi_index.lines import read_lines
from zhengzi_index.lm.binary import UNKNOWN
from zhengzi_index.ngrams import Level, NgramModel

#: What KenLM gives `<unk>` in a model that does not list it.
_MISSING_UNKNOWN = -100.0
_UNKNOWN_SPELLINGS = (b"<unk>", b"<UNK>")
Lines = Iterator[tuple[int, bytes]]


def read_arpa(path: Path) -> NgramModel:
    """Read a UTF-8 ARPA file, plain or compressed. `<unk>` becomes word 0."""
    lines = ((n, text) for n, line in enumerate(read_lines(path), 1) if (text := line.strip()))
    if not any(line == b"\\data\\" for _, line in lines):
        raise InputError(f"{path} is neither a KenLM binary nor an ARPA file: it has no \\data\\.")
    ids = dict.fromkeys(_UNKNOWN_SPELLINGS, 0)
    try:
        sizes = []
        while found := re.fullmatch(rb"ngram\s+\d+\s*=\s*(\d+)", (line := next(lines))[1]):
            sizes.append(int(found[1]))
        levels = []
        for order, size in enumerate(sizes, 1):
            _expect(line, f"\\{order}-grams:")
            levels.append(_read_level(lines, order, size, ids))
            line = next(lines)
        _expect(line, "\\end\\" if sizes else "ngram 1=...")
        vocabulary = [UNKNOWN, *(word.decode() for word, number in ids.items() if number)]
    except InputError:
        raise
    except StopIteration:
        raise InputError(f"{path} ends before \\end\\: it is cut short.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8. Convert it, with iconv for example.") from None
    except ValueError as error:
        raise InputError(f"{path}, {error}") from error
    return NgramModel(vocabulary, [_by_word_id(levels[0], len(vocabulary)), *levels[1:]])


def _expect(line: tuple[int, bytes], wanted: str) -> None:
    if line[1] != wanted.encode():
        raise ValueError(f"line {line[0]}: expected {wanted}. Do the counts in the header match?")


def _read_level(lines: Lines, order: int, size: int, ids: dict[bytes, int]) -> Level:
    words, probability, backoff = array("i"), array("f"), array("f")
    for _ in range(size):
        number, line = next(lines)
        fields = line.split()
        try:
            if not order < len(fields) <= order + 2:
                raise ValueError
            probability.append(float(fields[0]))
            backoff.append(float(fields[-1]) if len(fields) == order + 2 else 0.0)
            if order == 1:
                ids.setdefault(fields[1], len(ids) - len(_UNKNOWN_SPELLINGS) + 1)
            words.extend([ids[word] for word in fields[1 : order + 1]])
        except KeyError:
            raise ValueError(f"line {number}: a word is not among the 1-grams.") from None
        except ValueError:
            raise ValueError(f"line {number}: expected a probability and a {order}-gram.") from None
    return Level(np.array(words).reshape(-1, order), np.array(probability), np.array(backoff))


def _by_word_id(level: Level, size: int) -> Level:
    probability, backoff = np.full(size, _MISSING_UNKNOWN, np.float32), np.zeros(size, np.float32)
    probability[level.words[:, 0]] = level.probability
    backoff[level.words[:, 0]] = level.backoff
    return Level(np.arange(size, dtype=np.int32)[:, None], probability, backoff)
