"""`emgd speak`."""

from pathlib import Path
from typing import Annotated

import typer

from emgd.apps.cli.common import ProfileOption


def speak(
    text: Annotated[str, typer.Argument(help="What to say.")],
    voice: Annotated[
        str, typer.Option(metavar="NAME", help="A downloaded voice, or one of the system's.")
    ] = "",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.wav", help="Save the sound, and play nothing.")
    ] = None,
    language: Annotated[str, typer.Option(metavar="CODE", help="The text's language, such as de.")] = "",
    profile: ProfileOption = None,
) -> None:
    """Say something, as the profile's person would: with their voice, recordings and pronunciations."""
    from emgd.apps import speaking

    speaking.speak(text, voice, language, profile, out)
