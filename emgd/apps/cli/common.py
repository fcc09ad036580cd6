"""What the commands share."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from emgd.plugin.registry import Registry
    from emgd.profile.model import Profile

ProfileOption = Annotated[
    str | None,
    typer.Option("--profile", "-p", metavar="NAME|FILE", help="The profile, if not the last one run."),
]
DeviceOption = Annotated[str | None, typer.Option(help="The profile's device, if it has several.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
RateOption = Annotated[
    float | None, typer.Option("--rate", metavar="HZ", help="The sample rate, if the file holds none.")
]


def new_app(help: str | None = None) -> typer.Typer:
    # Plain help: Rich would double the time that it takes.
    return typer.Typer(
        help=help,
        rich_markup_mode=None,
        add_completion=False,
        pretty_exceptions_enable=False,
        no_args_is_help=True,
    )


def say(text: str) -> None:
    """For people. Standard output is for results."""
    print(text, file=sys.stderr, flush=True)


def load_profile(name: str | None) -> tuple[Profile, Registry]:
    from emgd.plugin.registry import Registry
    from emgd.profile import store
    from emgd.profile.parse import load

    path, registry = store.require(name), Registry()
    return load(path, registry), registry


def event_line(event: Mapping[str, Any], as_json: bool) -> str:
    if as_json:
        import json

        return json.dumps(event)
    return f"{event['t']:9.3f} s  {event['event']:<22}{'-> ' + event['action'] if event['action'] else ''}".rstrip()
