cimport cython

from zhengzi_index.graph cimport WordGraph

cdef int MIXED, _BEAM, _WORDS_A_SPAN

@cython.final
cdef class PinyinDecoder:
    cdef WordGraph _graph
    cdef object _syllables
    cdef int _edge

    @cython.locals(word=int, previous=int, score=float, before=float, cost=float, paid=float)
    cdef list _decode(self, list steps)
    @cython.locals(letter=int, child=int, word=int, end=int, extra=float, score=float)
    cdef int _spell(self, list steps, int at, int node, str text, float cost, dict words) except -1
