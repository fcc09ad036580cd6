"""What the commands share."""

from __future__ import annotations

import sys
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Annotated, Any

import typer

from emgd.errors import EmgdError, suggest

if TYPE_CHECKING:
    from pathlib import Path

    from emgd.plugin.registry import Registry
    from emgd.profile.model import Profile

ProfileOption = Annotated[
    str | None,
    typer.Option("--profile", "-p", metavar="NAME|FILE", help="The profile, if not the last one run."),
]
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


def profile_path(name: str | None) -> Path:
    from emgd.profile import store

    return store.require(name)


def load_profile(name: str | None) -> tuple[Profile, Registry]:
    from emgd.plugin.registry import Registry
    from emgd.profile.parse import load

    path, registry = profile_path(name), Registry()
    return load(path, registry), registry


def choose(kind: str, name: str | None, known: Collection[str], profile: Profile) -> str:
    """The named device or site, or the only one."""
    if name is None and len(known) == 1:
        return next(iter(known))
    if name in known:
        return str(name)
    if not known:
        raise EmgdError(f"{profile.path}: it has no working {kind}; add one, or see `emgd profile check`")
    cause = f"there is no {kind} '{name}'" if name else f"it has several {kind}s, so give --{kind}"
    raise EmgdError(f"{profile.path}: {cause}; {suggest(name or '', known)}")


def event_line(event: Mapping[str, Any], as_json: bool) -> str:
    if as_json:
        import json

        return json.dumps(event)
    return f"{event['t']:9.3f} s  {event['event']:<22}{'-> ' + event['action'] if event['action'] else ''}".rstrip()
