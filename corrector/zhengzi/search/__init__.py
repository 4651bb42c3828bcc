"""The learned search: lattice, candidates, evidence, ranking.

Modules with a `.pxd` file beside them are compiled. They work in buffers made once, so an object
serves one thread at a time.
"""
