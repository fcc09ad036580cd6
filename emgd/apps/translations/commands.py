"""`python -m emgd.locale`, for translators. It needs Babel, which the `dev` extra has."""

import re
from pathlib import Path

import typer
from babel import Locale, UnknownLocaleError
from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from emgd import i18n
from emgd.apps.cli.common import new_app
from emgd.apps.translations import messages

app = new_app("Make and compile the catalogues of emgd's visible text.")


@app.command()
def template(out: Path = Path("emgd.pot")) -> None:
    """Write every text to a template, for a translation service."""
    _write(messages.template(), out)


@app.command()
def update(language: str) -> None:
    """Start the catalogue of a language, such as ja or pt_BR, or bring it up to date."""
    try:
        catalogue = Catalog(
            Locale.parse(language), project="emgd", header_comment="# emgd's visible text.", fuzzy=False
        )
    except (ValueError, UnknownLocaleError):
        raise typer.BadParameter("give a language's code, such as ja or pt_BR") from None
    path = i18n.CATALOGUES / str(catalogue.locale) / "LC_MESSAGES" / "emgd.po"
    if path.exists():
        with path.open("rb") as file:
            catalogue = read_po(file)
    catalogue.update(messages.template())
    _write(catalogue, path)


@app.command("compile")
def compile_() -> None:
    """Compile every catalogue. One with a wrong {placeholder}, which would break a window, is refused."""
    for path in sorted(i18n.CATALOGUES.glob("*/LC_MESSAGES/emgd.po")):
        with path.open("rb") as file:
            catalogue = read_po(file)
        for message in catalogue:
            if (
                message.id
                and message.string
                and not message.fuzzy
                and _slots(message.id) != _slots(message.string)
            ):
                typer.echo(f"{path}, line {message.lineno}: keep the original's {{placeholders}}", err=True)
                raise typer.Exit(1)
        with path.with_suffix(".mo").open("wb") as compiled:
            write_mo(compiled, catalogue)
        print(f"Made {path.with_suffix('.mo')}")


def _slots(text: object) -> list[str]:
    return sorted(re.findall(r"\{[^{}]*\}|[{}]", str(text)))


def _write(catalogue: Catalog, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        write_po(file, catalogue, include_lineno=False)
    print(f"Made {path}")
