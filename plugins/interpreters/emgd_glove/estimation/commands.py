"""`emgd glove train`, `estimate` and `evaluate`."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emgd import EmgdError, parse_channels, write_atomically
from emgd import translate as _
from emgd_glove.options import AsJson, Hand, Profile, Rate

if TYPE_CHECKING:
    from emgd_glove.estimation.model import Model

app = typer.Typer()

Training = Annotated[Path, typer.Argument(help="A recording of EMG with the glove on.")]
Emg = Annotated[
    str, typer.Option(metavar="1-4", help="Its EMG channels, counted from 1 after the time column.")
]
Sensors = Annotated[str, typer.Option(metavar="5-7", help="Its bend sensors' channels.")]
Envelope = Annotated[bool, typer.Option("--envelope", help="The EMG is an envelope, not raw.")]


@app.command()
def train(
    recording: Training,
    emg: Emg,
    sensors: Sensors,
    model: Annotated[
        Path | None,
        typer.Argument(help="A new file, such as hand.bends. Without one, the profile gets the model."),
    ] = None,
    profile: Profile = None,
    hand: Hand = None,
    envelope: Envelope = False,
    rate: Rate = None,
) -> None:
    """Learn to estimate the bend sensors from EMG alone."""
    from emgd import Fitting
    from emgd_glove.estimation.interpreter import Bends

    fitting = Fitting(Bends, profile, hand) if profile or hand or not model else None
    if fitting:
        if len(names := fitting.settings.names) != len(channels(sensors)):
            cause = _("--sensors: {path} names {count} of them", path=fitting.path, count=len(names))
            raise EmgdError(cause, remedy=_("give as many channels"))
        model = model or fitting.models / fitting.name / f"{datetime.now():%Y-%m-%d-%H%M%S}.bends"
    assert model
    if model.exists():
        raise EmgdError(_("it exists already"), remedy=_("choose another name, or delete it"), place=model)
    trained = _learn(recording, emg, sensors, envelope, rate)
    write_atomically(model, trained.to_json())
    if fitting:
        fitting.save(model=model.absolute())
    print(_("Saved {model}, which estimates {sensors}.", model=model, sensors=", ".join(trained.sensors)))


@app.command()
def estimate(
    model: Annotated[Path, typer.Argument(help="What `emgd glove train` made.")],
    recording: Annotated[Path, typer.Argument(help="A recording with the same EMG channels.")],
    output: Annotated[Path, typer.Argument(help="The new recording of the estimated sensors: CSV or EDF.")],
    rate: Rate = None,
) -> None:
    """Estimate the bend sensors of a recording that was made without the glove."""
    from emgd import Signal
    from emgd.recordings import Writer, open_recording
    from emgd_glove.estimation.model import Model

    trained, source = Model.read(model), open_recording(recording, rate)
    with _naming(recording):
        estimates = (values for _block, values in trained.follow(source))
        first = next(estimates, None)  # so that a recording which does not fit leaves no file
    if first is None:
        raise EmgdError(_("it holds no samples"), remedy=_("record it again"), place=recording)
    with Writer(output, Signal(source.signal.rate, tuple(trained.sensors), tuple(trained.units))) as writer:
        writer.write(first)
        for values in estimates:
            writer.write(values)
    print(_("Saved {file}.", file=output))


@app.command()
def evaluate(
    training: Training,
    test: Annotated[Path, typer.Argument(help="Another, with the same channels.")],
    emg: Emg,
    sensors: Sensors,
    envelope: Envelope = False,
    rate: Rate = None,
    as_json: AsJson = False,
) -> None:
    """Train on one recording, and give R² of the bend sensors estimated from another's EMG."""
    from emgd.recordings import open_recording
    from emgd_glove.estimation.score import explained

    unseen = open_recording(test, rate)
    trained = _learn(training, emg, sensors, envelope, rate)
    with _naming(test):
        scores = [
            None if math.isnan(r2) else r2 for r2 in explained(trained, unseen, channels(sensors)).tolist()
        ]
    moved = [r2 for r2 in scores if r2 is not None]
    mean = sum(moved) / len(moved)
    if as_json:
        each = [
            {"name": name, "r2": r2 and round(r2, 4)}
            for name, r2 in zip(trained.sensors, scores, strict=True)
        ]
        print(json.dumps({"r2": round(mean, 4), "sensors": each}))
        return
    for name, r2 in zip(trained.sensors, scores, strict=True):
        print(f"{name:<20} {_('did not move') if r2 is None else f'R² {r2:5.2f}'}")
    print(f"{_('Mean'):<20} R² {mean:5.2f}")


def channels(text: str) -> list[int]:
    from emgd_glove.estimation.model import MOST_CHANNELS

    if not 1 <= len(found := parse_channels(text)) <= MOST_CHANNELS:
        remedy = _("write up to {most}, each once and counted from 1, as in 1-4,7", most=MOST_CHANNELS)
        raise EmgdError(_("{given!r} is no list of channels", given=text[:40]), remedy=remedy)
    return found


def _learn(path: Path, emg: str, sensors: str, envelope: bool, rate: float | None) -> Model:
    from emgd.recordings import open_recording
    from emgd_glove.estimation.model import Model

    muscles, bends = channels(emg), channels(sensors)
    if shared := set(muscles) & set(bends):
        cause = _("channel {shared} is in both --emg and --sensors", shared=min(shared))
        raise EmgdError(cause, remedy=_("give it to one"))
    recording = open_recording(path, rate)
    with _naming(path):
        return Model.train(recording, muscles, bends, envelope)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except EmgdError as error:
        raise error if error.place else error.at(path) from None
