from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from zhengzi_index.counting import BoundedCounter


def counted(limit, chunks):
    counter = BoundedCounter(limit)
    for keys in chunks:
        counter.add(np.array(keys, np.uint64), np.ones(len(keys)))
    keys, sums = counter.totals()
    assert keys.tolist() == sorted(set(keys.tolist()))
    return dict(zip(keys.tolist(), sums.tolist(), strict=True))


@given(st.lists(st.lists(st.integers(0, 19))))
def test_sums_are_exact_within_the_limit(chunks):
    assert counted(20, chunks) == Counter(key for keys in chunks for key in keys)


def test_past_the_limit_the_rarest_go():
    sums = counted(30, ([1, 1, 2, 2, *range(start, start + 50)] for start in range(50, 550, 50)))
    assert (len(sums), sums[1], sums[2]) == (30, 20, 20)
