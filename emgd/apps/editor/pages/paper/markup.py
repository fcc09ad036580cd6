"""Qt's rich text, for the screen and for paper. Every text that it is given stays text."""

from collections.abc import Iterable, Sequence
from html import escape

from emgd.assessment.advice import Advice
from emgd.assessment.figures import KINDS, Methods, extent_of, figures_of, kind_title, way_of
from emgd.assessment.results import Result
from emgd.i18n import translate as _

STYLE = """
h1 { margin: 0 0 2px 0 } h2 { color: #17497f; margin: 12px 0 3px 0 } h3 { margin: 4px 0 2px 0 }
p { margin: 0 0 5px 0 } table { border-collapse: collapse; margin-bottom: 6px }
th, td { padding: 3px 10px 3px 0; border-bottom: 1px solid #c4cad2; text-align: left }
th { font-weight: 600; vertical-align: bottom; border-bottom: 1px solid #555 }
.bare td { border-bottom: none }
"""


class Html(str):
    """Markup that this module made. Any other string is escaped."""


def html(*parts: str) -> Html:
    return Html(
        "".join(part if isinstance(part, Html) else escape(part).replace("\n", "<br>") for part in parts)
    )


def _tagged(tag: str, text: str, attributes: str = "") -> Html:
    return Html(f"<{tag} {attributes}>{html(text)}</{tag}>")


def heading(text: str, level: int = 2) -> Html:
    return _tagged(f"h{level}", text)


def paragraph(text: str) -> Html:
    return _tagged("p", text) if text else Html()


def bold(text: str) -> Html:
    return _tagged("b", text)


def small(text: str) -> Html:
    return _tagged("small", text)


def new_page(text: Html) -> Html:
    return _tagged("div", text, 'style="page-break-before: always"')


def table(
    titles: Sequence[str], rows: Iterable[Sequence[str]], widths: Sequence[int] = (), bare: bool = False
) -> Html:
    """`widths` are the first columns' percentages."""

    def line(tag: str, cells: Sequence[str]) -> Html:
        sizes = [*(f'width="{width}%"' for width in widths), *[""] * len(cells)]
        return _tagged(
            "tr", html(*(_tagged(tag, cell, size) for cell, size in zip(cells, sizes, strict=False)))
        )

    head = _tagged("thead", line("th", titles)) if titles else ""
    body = html(head, *(line("td", cells) for cells in rows))
    return _tagged("table", body, 'width="100%"' + ' class="bare"' * bare)


def side_by_side(results: Sequence[Result], methods: Methods) -> Html:
    """A table for each kind of test, with the best of each column in bold."""
    tables = []
    for kind in KINDS:
        figures, tests = figures_of(kind), [each for each in results if each.kind == kind]
        rows: list[list[str]] = [
            [html(way_of(each, methods), "\n", small(f"{each.when:%H:%M}. {extent_of(each)}"))]
            for each in tests
        ]
        for figure in figures:
            values = [figure.of(each) for each in tests]
            known = [value for value in values if value is not None]
            best = figure.text(max(known, key=lambda value: figure.better * value)) if known else ""
            differ = figure.better and len(set(map(figure.text, known))) > 1
            for cells, text in zip(rows, map(figure.text, values), strict=True):
                cells.append(bold(text) if differ and text == best else text)
        widths = [100 - (wide := 70 // len(figures)) * len(figures), *[wide] * len(figures)]
        tables += [
            table(
                [_tagged("a", kind_title(kind), f'name="{kind}"'), *(each.title for each in figures)],
                rows,
                widths,
            )
        ] * bool(tests)
    return html(*tables)


def outcomes(summary: Iterable[tuple[str, str]]) -> Html:
    return html(*(paragraph(html(bold(f"{way}. "), sentences)) for way, sentences in summary))


def changes(made: Iterable[tuple[str, str, str, str]]) -> Html:
    return table((), ((title, html(f"{old} → ", bold(new)), why) for title, old, new, why in made), (30, 27))


def advice(given: Advice, visit: Sequence[Result]) -> Html:
    nothing = _("The results call for no further change of settings.")
    simulated = _("These come from the simulator, not from the client.")
    return html(
        changes(given.changes) if given.changes else paragraph(nothing),
        *map(paragraph, given.remarks),
        paragraph(simulated if given.changes and all(each.simulated for each in visit) else ""),
    )
