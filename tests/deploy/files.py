"""The deployment files, and the outside tools that check them."""

import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
DEPLOY = ROOT / "deploy"
TARGETS = ["base", *(f"overlays/{path.name}" for path in sorted((ROOT / "k8s/overlays").iterdir()))]


def tool(name):
    """Return a tool's path. Without it a test is skipped, except under CI, where it fails."""
    path = shutil.which(name, path=Path(sys.executable).parent) or shutil.which(name)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


def run(name, *arguments, stdin=None):
    """Run a tool that must succeed, and return what it printed."""
    done = subprocess.run(
        [tool(name), *map(str, arguments)], stdin=stdin, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def load(path):
    return yaml.safe_load((DEPLOY / path).read_text(encoding="utf-8"))


@functools.cache
def rendered(target):
    return run("kubectl", "kustomize", ROOT / "k8s" / target)


def objects(target, *kinds):
    return [each for each in yaml.safe_load_all(rendered(target)) if each["kind"] in kinds]
