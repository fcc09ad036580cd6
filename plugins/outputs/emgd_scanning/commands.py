"""`emgd scanning`."""

import json
import sys
import unicodedata
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import track

import emgd
from emgd import EmgdError, offered, person_of, plural, prediction, settings_of, write_atomically
from emgd import translate as _
from emgd.selection import simulated_users
from emgd_scanning.estimate import Effort, read_phrases, type_phrase
from emgd_scanning.layout import load_layout, named_layouts
from emgd_scanning.said import Said
from emgd_scanning.simulation import FLAWLESS, Remembering, Result, simulate

app = typer.Typer(no_args_is_help=True, help="Layouts and learned words of the scanning keyboard.")

LAST_LETTERS = 12
Profile = Annotated[
    str | None, typer.Option("--profile", "-p", help="For this profile's person. Otherwise the last one run.")
]


@app.command()
def estimate(
    phrases: Annotated[Path, typer.Argument(help="A text file with a phrase on each line.")],
    layout: Annotated[str, typer.Option(help="Such as en or kana, or a layout file.")] = "en",
    learn: Annotated[Path | None, typer.Option(help="Text to learn first, for this estimate only.")] = None,
    predict: Annotated[bool, typer.Option("--prediction/--no-prediction", help="Suggest words.")] = True,
    method: Annotated[str, typer.Option(help="Such as auto, hold, step or clocks.")] = "auto",
    user: Annotated[
        str | None, typer.Option(help="A simulated user who takes time and errs: quick, typical or slow.")
    ] = None,
    strays: Annotated[float, typer.Option(help="That user's stray presses a minute.", min=0, max=20)] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Count the steps and presses that an error-free user needs, or time one who errs. Nothing stored is changed."""
    _check_user(method, user, strays)
    keys = load_layout(layout, Path())
    lines = read_phrases(phrases)
    messages = prediction.read_messages(learn) if learn else []
    language = keys.language if predict and keys.language != "none" else None
    if language:
        _warn_of_missing(language)
    caseless, console = all(line == line.lower() for line in lines.values()), Console(stderr=True)
    with prediction.load(language, messages, replacing=True) if language else nullcontext() as model:
        predictor, flawless = Remembering(model) if model else None, Effort()
        # Whoever the user is, this finds any character that the layout lacks.
        for place in track(lines, "Typing", console=console, transient=True, disable=not console.is_terminal):
            type_phrase(place, lines[place], keys, predictor, flawless, caseless=caseless)
        effort: Effort | Result = flawless
        if user or method != "auto":
            who = replace(simulated_users()[user], strays=strays) if user else FLAWLESS
            effort = simulate(lines, keys, predictor, who, method, auto_tune=bool(user))
    _print_effort(effort, timed=bool(user), as_json=as_json)


def _check_user(method: str, user: str | None, strays: float) -> None:
    if method not in (methods := offered("methods")):
        raise EmgdError(_("no method is called '{name}'", name=method), remedy=emgd.suggest(method, methods))
    if user is not None and user not in simulated_users():
        raise EmgdError(
            _("no simulated user is called '{name}'", name=user), remedy=emgd.suggest(user, simulated_users())
        )
    if not strays >= 0 or (strays and not user):
        raise EmgdError(_("--strays needs a number and a user"), remedy=_("add --user typical."))


def _print_effort(effort: Effort | Result, *, timed: bool, as_json: bool) -> None:
    steps, presses = effort.steps / effort.characters, effort.presses / effort.characters
    figures = {"steps_per_char": steps, "presses_per_char": presses}
    lines = [
        _(
            "{steps:.2f} steps and {presses:.2f} presses a character, over {characters:,} characters.",
            steps=steps,
            presses=presses,
            characters=effort.characters,
        )
    ]
    if timed and isinstance(effort, Result):
        rate, errors = effort.characters / effort.seconds, effort.wrong / effort.choices
        figures |= {"chars_per_s": rate, "errors": errors}
        lines.append(
            _(
                "Simulated: {rate:.3f} characters a second, and {errors:.1%} wrong choices.",
                rate=rate,
                errors=errors,
            )
        )
        if effort.given_up:
            lines.append(
                plural("{count} phrase was given up.", "{count} phrases were given up.", effort.given_up)
            )
    typer.echo(
        json.dumps({name: round(value, 4) for name, value in figures.items()})
        if as_json
        else "\n".join(lines)
    )


@app.command()
def suggest(
    text: Annotated[str, typer.Argument(help="What has been written so far.")],
    profile: Profile = None,
    layout: Annotated[
        str | None, typer.Option(help="Such as en or kana, or a layout file. Otherwise --profile's, or en.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show the words that the keyboard offers after some text. Nothing stored is changed."""
    settings, folder = settings_of(profile, "scanning") if profile and not layout else ({}, Path())
    keys, text = (
        load_layout(layout or str(settings.get("layout", "en")), folder),
        unicodedata.normalize("NFC", text),
    )
    words = []
    if keys.language != "none":
        _warn_of_missing(keys.language)
        with prediction.load(keys.language, person=person_of(profile), replacing=True) as model:
            # What is offered depends on what was passed over, so the last word is typed letter by letter.
            for end in range(max(text.rfind(" ") + 1, len(text) - LAST_LETTERS), len(text) + 1):
                offers = model.suggest(text[:end], len(keys.home.slots))
        words = [(offer.start + offer.rest).strip() for offer in offers]
    typer.echo(json.dumps(words) if as_json else "\n".join(words))


def _warn_of_missing(language: str) -> None:
    if remedy := prediction.missing(language):
        typer.echo(
            _("Only learned words are suggested. For a full vocabulary, {remedy}", remedy=remedy), err=True
        )


@app.command()
def learn(
    file: Annotated[Path, typer.Argument(help="A text file of the user's own writing.")],
    profile: Profile = None,
) -> None:
    """Learn words and phrases from a file. A running keyboard has them within seconds."""
    messages = prediction.read_messages(file)
    dropped = prediction.History(person=person_of(profile)).learn(messages)
    typer.echo(plural("Learned {count:,} line.", "Learned {count:,} lines.", len(messages)))
    if dropped:
        typer.echo(_("The store is full, so the oldest {dropped:,} lines were dropped.", dropped=dropped))


@app.command()
def forget(
    words: Annotated[
        list[str] | None, typer.Argument(help="Words or quoted phrases. None forgets all.")
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask before forgetting all.")] = False,
    profile: Profile = None,
) -> None:
    """Forget some learned words and the messages that had them, or all. Kept phrases stay."""
    if not words and not yes and sys.stdin.isatty():
        typer.confirm(_("Forget everything that the keyboard has learned?"), abort=True)
    person = person_of(profile)
    changed = prediction.History(person=person).forget(words or None)
    Said(person).forget(words or ())
    typer.echo(
        plural("Removed from {count:,} line.", "Removed from {count:,} lines.", changed)
        if words
        else plural("Forgot {count:,} line.", "Forgot {count:,} lines.", changed)
    )


@app.command()
def copy(
    layout: Annotated[str, typer.Argument(help="Such as en, en-abc or kana.")],
    file: Annotated[Path, typer.Argument(help="The new file, best kept beside the profile.")],
) -> None:
    """Copy a shipped layout to a file, to change it."""
    if layout not in (named := named_layouts()):
        cause = _("no layout is called '{layout}'", layout=layout)
        raise EmgdError(cause, remedy=_("choose from {shipped}.", shipped=", ".join(named)))
    if file.exists():
        raise EmgdError(_("already exists"), remedy=_("choose another name."), place=file)
    write_atomically(file, named[layout].read_bytes())
    typer.echo(
        _(
            "Wrote {file}. To use it, give its path as `layout` in the profile's [outputs.scanning].",
            file=file,
        )
    )
