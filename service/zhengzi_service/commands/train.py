"""`zhengzi train`: fit the models that ship with the package."""

import argparse
from pathlib import Path

from zhengzi_index.errors import InputError
from zhengzi_service.settings import Subparsers


def add_parser(subparsers: Subparsers) -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "train",
        help="fit the package's own weights and thresholds",
        description="Fit the models that ship in zhengzi/data. To fit one to a site, use `learn`.",
    )
    add = parser.add_argument
    for name, text in {
        "--pairs": "labelled queries: fits query.npz",
        "--log": "with --pairs, any site's queries: fits query-site.npz too",
        "--text": "labelled Traditional sentences: fits the papers' figures and text.npz",
    }.items():
        parser.add_argument(name, nargs="+", action="extend", default=[], metavar="FILE", help=text)
    add("--out", type=Path, required=True, metavar="DIR", help="where to write them")
    add("--index", metavar="DIR", help="the index to use")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Train, and report on the held-back pairs."""
    if not (args.pairs or args.text):
        raise InputError("give labelled data: --pairs, --text or both")
    from zhengzi.training.learn import base_index
    from zhengzi.training.shipped import train

    for line in train(base_index(args.index), args.pairs, args.log, args.text, args.out):
        print(line, flush=True)
