"""Compiles the hot modules. Everything else about the package is in pyproject.toml.

A module is compiled if it has a file of types beside it: a `.pxd` that gives them to C, or a `.pyi`
that gives them to mypy. The `.py` file stays the one source.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

ROOTS = ["corrector", "index"]

extensions = [
    Extension(
        ".".join(types.relative_to(root).with_suffix("").parts),
        [str(types.with_suffix(".py"))],
        # Fused multiply-add would make confidences differ from one processor to another.
        extra_compile_args=["-O3", "-g0", "-ffp-contract=off", "-fno-wrapv", "-fno-plt"],
    )
    for root in ROOTS
    for types in sorted([*Path(root).rglob("*.pxd"), *Path(root).rglob("*.pyi")])
]

setup(
    ext_modules=cythonize(
        extensions,
        include_path=ROOTS,
        build_dir="build/cython",
        compiler_directives={
            "language_level": 3,
            "annotation_typing": False,
            "infer_types": True,
            "boundscheck": False,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
