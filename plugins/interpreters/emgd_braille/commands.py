"""`emgd braille`."""

import json
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from pydantic import ValidationError

import emgd
from emgd import EmgdError
from emgd import translate as _
from emgd_braille.settings import BrailleSettings, Kind, Method

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, help="Finger Braille.")


@app.command()
def analyse(
    file: Annotated[
        Path, typer.Argument(metavar="RECORDING", help="Raw EMG: CSV or text, WAV, EDF, BDF or XDF.")
    ],
    count: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="The true number of strokes, for the error rate.")
    ] = None,
    method: Annotated[
        Method | None, typer.Option(help="Adaptive, unless one of the paper's thresholds.")
    ] = None,
    channels: Annotated[
        str | None, typer.Option(metavar="LIST", help="Names, or numbers from 1, such as 1-4,9; if not all.")
    ] = None,
    derivation: Annotated[Kind | None, typer.Option(help="How the channels make modules, in turn.")] = None,
    pause_ms: Annotated[
        float | None, typer.Option(metavar="MS", help="The shortest pause, if not 300.")
    ] = None,
    least_ratio: Annotated[
        float | None, typer.Option(metavar="N", help="How many times rest a stroke must be, if not 3.5.")
    ] = None,
    profile: Annotated[
        str | None, typer.Option("--profile", "-p", metavar="NAME|FILE", help="Start from its settings.")
    ] = None,
    rate: Annotated[
        float | None, typer.Option(metavar="HZ", help="The sample rate, if the file holds none.")
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write a row for each stroke.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write a page of plots.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")] = False,
) -> None:
    """Find a recording's strokes, with their timing, duration, strength and pauses."""
    from emgd.recordings import open_recording
    from emgd_braille import prosody, report

    settings = _settings(
        profile,
        method=method,
        channels=channels and _channels(channels),
        derivation=derivation,
        pause_ms=pause_ms,
        least_ratio=least_ratio,
    )
    if csv:
        _spare(csv, prosody.CSV_HEADER)
    recording = open_recording(file, rate)
    try:
        found = prosody.analyse(recording.blocks, recording.signal, settings)
    except EmgdError as error:
        raise error if error.place else error.at(file) from None
    if not found.seconds:
        raise EmgdError(_("it holds no signal"), remedy=_("record or export it again"), place=file)
    if plot:
        report.page(found, file.name, count).save(plot)
    if csv:
        emgd.write_atomically(csv, found.as_csv())
    for warning in report.warnings(found):
        typer.echo(warning, err=True)
    if as_json:
        typer.echo(json.dumps(found.as_json(count)))
    else:
        typer.echo("\n".join(f"{name:<11} {value}" for name, value in report.summary(found, count)))


@app.command()
def demo(
    code: Annotated[Literal["english", "kana"], typer.Option(help="The Braille to write.")] = "english",
    save: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Keep the signal, to analyse.")
    ] = None,
    headless: Annotated[
        bool, typer.Option("--headless", help="Stay in the terminal, and end at once.")
    ] = False,
) -> None:
    """See six simulated fingers write a phrase. It touches nothing on the desktop."""
    from emgd import ui
    from emgd_braille.demo.performance import Performance

    performance = Performance(code)
    if save:
        performance.save(save)
    if not headless and ui.has_display():
        try:
            application = ui.application()
        except (EmgdError, ImportError) as error:
            typer.echo(_("The demo stays in the terminal: {error}", error=error), err=True)
        else:
            from emgd_braille.demo.window import Stage

            stage = Stage(performance)
            stage.show()
            raise typer.Exit(application.exec())
    for line in performance.lines():
        typer.echo(line)


def _settings(profile: str | None, **options: Any) -> BrailleSettings:
    from emgd_braille.interpreter import Braille

    table = emgd.Fitting(Braille, profile).settings.model_dump() if profile else {}
    try:
        return BrailleSettings(
            **table | {name: value for name, value in options.items() if value not in (None, "")}
        )
    except ValidationError as error:
        first = error.errors()[0]
        raise EmgdError(first["msg"].lower(), place=f"--{str(first['loc'][0]).replace('_', '-')}") from None


def _channels(written: str) -> list[int | str]:
    try:
        return emgd.parse_channels(written, names=True)
    except EmgdError as error:
        raise error.at("--channels") from None


def _spare(path: Path, header: str) -> None:
    """Only an earlier table of strokes is replaced: the file might be the recording itself."""
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(header)) in (b"", header.encode()):
                return
    if path.exists():
        cause = _("it exists and is no table of strokes, so it is kept")
        raise EmgdError(cause, remedy=_("choose another name"), place=path)
