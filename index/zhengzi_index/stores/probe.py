# cython: annotation_typing=True
"""The inner loops over count pages, compiled by Cython.

A key is first mixed into a hash. Its top 32 bits choose a page, the next 11 a bucket of that page,
and the last 21 are its fingerprint. A slot holds a fingerprint and an 11-bit count code, or 0. An
entry lies in the first free slot from its bucket on, wrapping within the page, so one page is
enough to answer for a key.

Arrays that go together must have the same length: nothing here checks bounds.
"""

import cython

#: A bucket is one cache line. Fifteen of them, with Redis's header, just fit an allocation of 1 KB.
BUCKET = cython.declare(cython.uint, 16)
SLOTS = cython.declare(cython.uint, 240)
CODE_BITS = cython.declare(cython.uint, 11)
FINGERPRINT_BITS = cython.declare(cython.uint, 21)
_READ_AHEAD = cython.declare(cython.Py_ssize_t, 128)
_ALL = cython.declare(cython.ulonglong, 0xFFFFFFFFFFFFFFFF)
_LOW = cython.declare(cython.ulonglong, 0xFFFFFFFF)
_FIRST = cython.declare(cython.ulonglong, 0xBF58476D1CE4E5B9)
_SECOND = cython.declare(cython.ulonglong, 0x94D049BB133111EB)


def page_slots() -> int:
    """Return the number of 32-bit slots in a page."""
    return int(SLOTS)


def mix(keys: cython.const[cython.ulonglong][::1], hashes: cython.ulonglong[::1]) -> None:
    """Fill `hashes` with the SplitMix64 finaliser of each key, which is one to one."""
    i: cython.Py_ssize_t
    for i in range(len(keys)):
        bits: cython.ulonglong = keys[i]
        bits = ((bits ^ (bits >> 30)) * _FIRST) & _ALL
        bits = ((bits ^ (bits >> 27)) * _SECOND) & _ALL
        hashes[i] = bits ^ (bits >> 31)


def locate(
    hashes: cython.const[cython.ulonglong][::1],
    page_count: cython.ulonglong,
    pages: cython.longlong[::1],
) -> None:
    """Fill `pages` with each hash's page. Sorted hashes get sorted pages."""
    i: cython.Py_ssize_t
    for i in range(len(hashes)):
        pages[i] = ((hashes[i] >> 32) * page_count) >> 32


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _home(bits: cython.ulonglong) -> cython.uint:
    spare: cython.uint = (bits & _LOW) >> FINGERPRINT_BITS
    return ((spare * (SLOTS // BUCKET)) >> CODE_BITS) * BUCKET


def insert(
    table: cython.uint[:, ::1],
    rows: cython.const[cython.longlong][::1],
    hashes: cython.const[cython.ulonglong][::1],
    codes: cython.const[cython.ushort][::1],
) -> bool:
    """Put each hash's code, which is not 0, in its row of `table`. False means a row was full."""
    i: cython.Py_ssize_t
    for i in range(len(hashes)):
        slot: cython.uint = _home(hashes[i])
        steps: cython.uint = 0
        while table[rows[i], slot]:
            steps += 1
            if steps == SLOTS:
                return False
            slot = slot + 1 if slot + 1 < SLOTS else 0
        table[rows[i], slot] = ((hashes[i] << CODE_BITS) & _LOW) | codes[i]
    return True


def find(
    table: cython.const[cython.uint][:, ::1],
    rows: cython.const[cython.longlong][::1],
    hashes: cython.const[cython.ulonglong][::1],
    codes: cython.uint[::1],
) -> None:
    """Fill `codes` with each hash's code in its row of `table`, or 0."""
    i: cython.Py_ssize_t
    ahead: cython.Py_ssize_t = 0
    for i in range(len(hashes)):
        if i == ahead:
            # Loads that no branch waits on, so the processor fetches their cache lines together.
            for _ in range(min(_READ_AHEAD, len(hashes) - i)):
                codes[ahead] = table[rows[ahead], _home(hashes[ahead])]
                ahead += 1
        row: cython.longlong = rows[i]
        wanted: cython.uint = (hashes[i] << CODE_BITS) & _LOW
        slot: cython.uint = _home(hashes[i])
        entry: cython.uint = codes[i]
        steps: cython.uint = 1
        while entry and (entry ^ wanted) >> CODE_BITS:
            slot = slot + 1 if slot + 1 < SLOTS else 0
            entry = table[row, slot] if steps < SLOTS else 0
            steps += 1
        codes[i] = entry & ((1 << CODE_BITS) - 1)
