"""`python -m emgd.locale`, for translators. It needs Babel, which the `dev` extra has."""

import re
from pathlib import Path
from typing import Annotated

import typer
from babel import Locale, UnknownLocaleError
from babel.messages.catalog import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from emgd import i18n
from emgd.apps.cli.common import new_app
from emgd.apps.translations import messages
from emgd.errors import suggest

app = new_app("Make and compile the catalogues of emgd's visible text.")

Package = Annotated[
    str, typer.Option(help="An installed plugin's Python package, to work on its own catalogue.")
]


@app.command()
def template(out: Path = Path("emgd.pot"), package: Package = "emgd") -> None:
    """Write every text to a template, for a translation service."""
    _folder(package)
    _write(messages.template(package), out)


@app.command()
def update(language: str, package: Package = "emgd") -> None:
    """Start the catalogue of a language, such as ja or pt_BR, or bring it up to date."""
    try:
        catalogue = Catalog(
            Locale.parse(language),
            project=package,
            header_comment=f"# {package}'s visible text.",
            fuzzy=False,
        )
    except (ValueError, UnknownLocaleError):
        raise typer.BadParameter("give a language's code, such as ja or pt_BR") from None
    path = _folder(package) / str(catalogue.locale) / "LC_MESSAGES" / "emgd.po"
    if path.exists():
        with path.open("rb") as file:
            catalogue = read_po(file)
    catalogue.update(messages.template(package))
    _write(catalogue, path)


@app.command("compile")
def compile_(package: Package = "emgd") -> None:
    """Compile every catalogue. One with a wrong {placeholder}, which would break a window, is refused."""
    for path in sorted(_folder(package).glob("*/LC_MESSAGES/emgd.po")):
        with path.open("rb") as file:
            catalogue = read_po(file)
        for message in catalogue:
            if message.id and not message.fuzzy and not _keeps_placeholders(message):
                typer.echo(f"{path}, line {message.lineno}: keep the original's {{placeholders}}", err=True)
                raise typer.Exit(1)
        with path.with_suffix(".mo").open("wb") as compiled:
            write_mo(compiled, catalogue)
        print(f"Made {path.with_suffix('.mo')}")


def _folder(package: str) -> Path:
    if package == "emgd":
        return i18n.CATALOGUES
    if package not in (folders := i18n.plugin_folders()):
        raise typer.BadParameter(
            f"no installed plugin is the package '{package}'; {suggest(package, folders)}"
        )
    return folders[package] / "locale"


def _keeps_placeholders(message: Message) -> bool:
    """A form of a plural may leave the count out, as "one cell" does."""

    def placeholders(text: str) -> list[str]:
        text = re.sub(r"\{count(:[^{}]*)?\}", "", text) if message.pluralizable else text
        return sorted(re.findall(r"\{[^{}]*\}|[{}]", text))

    originals, forms = (
        [each] if isinstance(each, str) else each or () for each in (message.id, message.string)
    )
    return all(placeholders(form) in map(placeholders, originals) for form in forms if form)


def _write(catalogue: Catalog, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        write_po(file, catalogue, include_lineno=False)
    print(f"Made {path}")
