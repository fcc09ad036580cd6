"""`emgd gestures`."""

from __future__ import annotations

import math
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emgd.apps.cli.common import ProfileOption, RateOption, load_profile, new_app, say
from emgd.errors import EmgdError
from emgd.i18n import translate as _

if TYPE_CHECKING:
    from rich.progress import Progress

    from emgd.profile.model import Profile
    from emgd.training import GestureSettings, Trained
    from emgd.training.course import Cue
    from emgd.training.examples import Examples

SILENCE_S = 10.0
MOST_BREAKS = 10
RENEW_S = 20

app = new_app("Teach emgd a person's hand gestures.")

InterpreterOption = Annotated[str | None, typer.Option(help="The arm, by its name in the profile.")]


@app.command()
def train(
    profile: ProfileOption = None,
    interpreter: InterpreterOption = None,
    repetitions: Annotated[int, typer.Option(min=2, max=10, help="How often each gesture is cued.")] = 4,
    seconds: Annotated[float, typer.Option(min=1, max=10, help="The length of each hold and rest.")] = 3,
    flicks: Annotated[
        int | None,
        typer.Option(
            min=0, max=10, help="How often each is then flicked, to fit the hold. At a terminal, 3."
        ),
    ] = None,
    everyday: Annotated[
        float | None,
        typer.Option(min=0, max=600, help="Seconds of ordinary activity to end with. At a terminal, 120."),
    ] = None,
    source: Annotated[
        Path | None, typer.Option("--from", metavar="FILE", help="Use a labelled recording, not the sensor.")
    ] = None,
    labels: Annotated[
        str, typer.Option(help="Its column with 0 for rest and 1 for the first gesture.")
    ] = "label",
    rate: RateOption = None,
    drop: Annotated[
        bool, typer.Option("--drop", help="Drop unreliable gestures, and their bindings.")
    ] = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Use the new model even if it did worse.")
    ] = False,
) -> None:
    """Record one arm's gestures by cues, learn them, and show how well they are told apart."""
    from emgd.calibration import gesture_models
    from emgd.profile import edit
    from emgd.profile.parse import load
    from emgd.training import verdict
    from emgd.training.course import EVERYDAY_S, FLICKS, LEAST_EVERYDAY_S
    from emgd.training.examples import Examples
    from emgd.training.printout import printout

    loaded, registry = load_profile(profile)
    name, settings = _arm(loaded, interpreter)
    if everyday and everyday < LEAST_EVERYDAY_S:
        cause = _("{seconds:g} s of everyday activity is too little", seconds=everyday)
        raise EmgdError(cause, remedy=_("give --everyday 0, or {least:g} or more", least=LEAST_EVERYDAY_S))
    # A script that follows the cues knows only holds, unless it asks for more.
    flicks = FLICKS * _attended() if flicks is None else flicks
    everyday = EVERYDAY_S * _attended() if everyday is None else everyday
    if source:
        examples = Examples.read(source, settings, labels, rate)
    else:
        examples = _cued(loaded, name, repetitions, seconds, flicks, everyday)
    trained = _learn(examples, settings)
    print(printout(trained, settings))
    dropped = verdict.to_drop(trained)
    if dropped and (drop or _agrees(_("Drop them, and their bindings?"))):
        left = tuple(gesture for gesture in settings.gestures if gesture not in dropped)
        trained = _learn(examples, settings.model_copy(update={"gestures": left}))
        print(
            "",
            _("Without {gestures}:", gestures=", ".join(dropped)),
            "",
            printout(trained, settings),
            sep="\n",
        )
    else:
        dropped = []
    if cautions := verdict.cautions(examples, trained, settings):
        print(cautions)

    model = gesture_models.keep(trained, name, loaded, loaded.path)
    earlier = gesture_models.in_use(loaded, name)
    if warning := verdict.worse(trained, earlier):
        print(warning)
        if not (replace or _agrees(_("Use the new model all the same?"))):
            remedy = _(
                'for the new one, write model = "{model}" under [interpreters.{name}], or train with --replace',
                model=model,
                name=name,
            )
            raise EmgdError(_("the earlier model stays in use"), remedy=remedy)
    now = load(loaded.path, registry)  # it may have been edited meanwhile
    edit.save(now, gesture_models.with_model(now, _arm(now, name)[0], model, dropped), registry)
    saved = _("Saved {model}, and named it in {file}.", model=model, file=now.path)
    print(saved, *([_("{model} is kept.", model=settings.model)] if earlier else []))


@app.command()
def show(profile: ProfileOption = None, interpreter: InterpreterOption = None) -> None:
    """Show the results of the training that is in use."""
    from emgd.training import Trained
    from emgd.training.printout import printout

    loaded, _registry = load_profile(profile)
    name, settings = _arm(loaded, interpreter)
    try:
        print(printout(Trained.read(settings, loaded.path.parent), settings))
    except EmgdError as error:
        raise error.at(_("interpreter '{name}'", name=name)) from None


@app.command()
def forget(profile: ProfileOption = None, interpreter: InterpreterOption = None) -> None:
    """Go back to the model as it was trained, without what it has learnt from accepted words."""
    from emgd.training import Adapted, Trained

    loaded, _registry = load_profile(profile)
    name, settings = _arm(loaded, interpreter)
    try:
        Adapted(Trained.read(settings, loaded.path.parent), loaded.person).forget()
    except EmgdError as error:
        raise error.at(_("interpreter '{name}'", name=name)) from None
    print(_("'{name}' is as it was trained.", name=name))


def _arm(profile: Profile, name: str | None) -> tuple[str, GestureSettings]:
    from emgd.calibration.gesture_models import trainable

    if not (arms := trainable(profile)):
        cause = _("it has no gestures")
        raise EmgdError(cause, remedy=_("make a profile with `emgd profile new armband`"), place=profile.path)
    name = profile.choose("interpreter", name, arms)
    return name, arms[name]


def _attended() -> bool:
    return bool(sys.stdin and sys.stdin.isatty())


def _agrees(question: str) -> bool:
    return _attended() and typer.confirm(question)


def _bar() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    console = Console(stderr=True)
    columns = BarColumn(), TaskProgressColumn(), TextColumn("{task.description}", markup=False)
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)


def _learn(examples: Examples, settings: GestureSettings) -> Trained:
    with _bar() as bar:
        task = bar.add_task(_("Learning"), total=1)
        return examples.learn(settings, lambda done: bar.update(task, completed=done))


def _words(cue: Cue) -> str:
    from emgd.training.course import everyday_advice, how_to

    if cue.stage == "everyday":
        return _("GO ON for {seconds:g} s", seconds=cue.seconds) if cue.hold else everyday_advice()
    if cue.hold:
        return (_("HOLD {gesture}") if cue.stage == "hold" else _("FLICK {gesture}")).format(
            gesture=cue.gesture
        )
    words = _("Relax. Next is {gesture}. {how}")
    if cue.stage == "flick":
        words = _("Relax. Next is {gesture}, once and briefly, as when typing. {how}")
    return words.format(gesture=cue.gesture, how=how_to(cue.gesture)).strip()


def _cued(
    profile: Profile, name: str, repetitions: int, seconds: float, flicks: int, everyday_s: float
) -> Examples:
    from emgd.client.feed import Feed, HoldOff, first_block
    from emgd.training.course import Course

    part = profile.interpreters[name]
    if not part.keys.only_device:
        cause = _("an arm is trained on one device")
        raise EmgdError(cause, remedy=_("give '{name}' only one", name=name), place=profile.path)
    device = profile.choose("device", part.keys.only_device, profile.devices)
    with ExitStack() as holding, Feed(profile.devices[device], profile.path.parent) as feed:
        course = Course(
            part.settings, first_block(feed, device).signal, repetitions, seconds, flicks, everyday_s
        )
        minutes = math.ceil(sum(cue.seconds for cue in course.cues) / 60)
        say(
            _(
                "Training '{name}', for about {minutes} min. Make each gesture comfortably, and hold it.",
                name=name,
                minutes=minutes,
            )
        )
        with _bar() as bar:
            task, step, breaks, renewed = bar.add_task("", total=1), -1, 0, (-1, 0.0)
            while not course.done:
                if (period := (course.step, course.left_s // RENEW_S)) != renewed:
                    renewed = period
                    with holding.pop_all():  # a hold lapses sooner than a course may end
                        holding.enter_context(HoldOff())
                if course.step != step:
                    step = course.step
                    say(_words(course.cue))
                bar.update(task, completed=course.progress, description=str(math.ceil(course.left_s)))
                block = feed.read(SILENCE_S)
                if not block or block.signal != course.signal or breaks > MOST_BREAKS:
                    cause = _(
                        "{fault}. Nothing was saved.", fault=feed.status["fault"] or _("the signal broke off")
                    )
                    raise EmgdError(cause)
                if block.gap:
                    say(
                        _("The signal broke off, so this gesture comes again.")
                        if course.cue.gesture
                        else _("The signal broke off.")
                    )
                    course.repeat()
                    step, breaks = -1, breaks + 1
                else:
                    course.add(block.samples)
    return course.examples()
