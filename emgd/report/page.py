"""One HTML page that needs no other file, no network and no script. All that it is given stays text."""

from collections.abc import Iterable, Sequence
from datetime import date
from html import escape
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.report.plot import Plot
from emgd.system.files import write_atomically

_OPENING = "<!doctype html>\n<!-- emgd report -->\n"
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; margin: 0 }
main { max-width: 940px; margin: 0 auto; padding: 16px 20px 32px; overflow-wrap: break-word }
h1 { font-size: 1.6em; margin: .3em 0 } h3 { font-size: 1.1em; margin: 1.3em 0 .3em }
h2 { font-size: 1.3em; margin: 1.3em 0 .4em; border-bottom: 2px solid #555 }
p { margin: .5em 0 } figure { margin: .8em 0 } figure > svg { width: 100%; display: block }
svg text { font-size: 13px; fill: #1a1a1a } figcaption, footer, .date, td.words { color: #444; font-size: .92em }
footer { margin-top: 2em; border-top: 1px solid #bbb; padding-top: .5em }
table { border-collapse: collapse; margin: .6em 0; min-width: 60% }
th, td { text-align: left; vertical-align: baseline; padding: .25em 1.5em .25em 0; border-bottom: 1px solid #ccc }
thead th { border-bottom: 2px solid #555; font-size: .92em } tbody th { font-weight: 500 }
tbody { font-variant-numeric: tabular-nums; white-space: nowrap }
.words { white-space: normal; overflow-wrap: anywhere }
.warning { border-left: 5px solid #a34700; background: #fdf3e7; padding: .4em .8em }
.key { list-style: none; display: flex; flex-wrap: wrap; gap: 0 1.5em; margin: .2em 0; padding: 0; font-size: .92em }
@media print { body { font-size: 10.5pt } main { max-width: none; padding: 0 } }
figure, tr, .warning { break-inside: avoid } h2, h3 { break-after: avoid } footer { break-before: avoid }
"""
_LONGEST_FIGURE = 24  # characters: a longer cell is words, and may wrap


class Page:
    """Add its parts from top to bottom, then `save` it."""

    def __init__(self, title: str) -> None:
        self._title = escape(title)
        self._parts: list[str] = []

    def heading(self, text: str, level: int = 2) -> None:
        """Of level 2 or lower, since the title has level 1."""
        self._parts.append(f"<h{level}>{escape(text)}</h{level}>")

    def paragraph(self, text: str) -> None:
        """Plain text. Here and in every other part, it is never taken for HTML."""
        self._parts.append(f"<p>{escape(text)}</p>")

    def warning(self, text: str) -> None:
        """A paragraph that stands out."""
        self._parts.append(f'<p class="warning"><strong>{escape(_("Note:"))}</strong> {escape(text)}</p>')

    def table(self, titles: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """Each row's first cell is its title."""
        head = "".join(_cell(title, "th", "col") for title in titles)
        body = "\n".join(
            f"<tr>{_cell(name, 'th', 'row')}{''.join(map(_cell, cells))}</tr>" for name, *cells in rows
        )
        self._parts.append(f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>")

    def figure(self, plot: Plot, caption: str) -> None:
        """The caption says what the plot means."""
        self._parts.append(f"<figure>{plot.html()}<figcaption>{escape(caption)}</figcaption></figure>")

    def save(self, path: Path) -> None:
        """It replaces an earlier report, and no other file."""
        check_destination(path)
        footer = _("Made by emgd, which is not a certified medical device. This page is no diagnosis.")
        language = _("en")  # a translation gives its own language's code
        made = _("Made on {day}.", day=date.today().isoformat())
        parts = "\n".join(self._parts)
        page = (
            f'{_OPENING}<html lang="{escape(language)}">\n<meta charset="utf-8">\n'
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f"<title>{self._title}</title>\n<style>{_STYLE}</style>\n"
            f'<main>\n<h1>{self._title}</h1>\n<p class="date">{escape(made)}</p>\n{parts}\n'
            f"<footer>{escape(footer)}</footer>\n</main>\n</html>\n"
        )
        write_atomically(path, page.encode(errors="replace"))


def check_destination(path: Path) -> None:
    """Refuse a place where a report could do harm, before the work of making it."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise EmgdError(_("a report is a web page"), remedy=_("give a name that ends in .html"), place=path)
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(_OPENING)) in (b"", _OPENING.encode()):
                return
    if path.exists():
        cause = _("it exists and is not a report of emgd's, so it is kept")
        raise EmgdError(cause, remedy=_("choose another name"), place=path)


def _cell(text: str, tag: str = "td", scope: str = "") -> str:
    attributes = (f' scope="{scope}"' if scope else "") + (
        ' class="words"' if len(text) > _LONGEST_FIGURE else ""
    )
    return f"<{tag}{attributes}>{escape(text)}</{tag}>"
