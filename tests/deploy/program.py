"""Checks a container's command and environment against the program."""

import dataclasses

import pytest

from zhengzi_service.cli import build_parser
from zhengzi_service.settings import Settings, variable

VARIABLES = {variable(field.name) for field in dataclasses.fields(Settings)} | {"ZHENGZI_HOME"}


def settings_of(arguments, environment):
    """Return what `zhengzi` makes of these. An unknown flag, variable or value raises."""
    assert {name for name in environment if name.startswith("ZHENGZI_")} <= VARIABLES
    with pytest.MonkeyPatch.context() as patch:
        for name in VARIABLES:
            patch.setenv(name, environment.get(name, ""))
        return Settings.of(build_parser().parse_args(arguments))


def assert_durable(lab, arguments, password):
    """Start a real Redis with a container's arguments, and read its settings back."""
    at = arguments.index("--requirepass")
    assert password in arguments[at + 1]
    server = lab.redis(*arguments[:at], *arguments[at + 2 :], "--dir", lab.folder)
    config = server.client.config_get("*")
    assert (config["appendonly"], config["maxmemory-policy"]) == ("yes", "noeviction")
    return int(config["maxmemory"])
