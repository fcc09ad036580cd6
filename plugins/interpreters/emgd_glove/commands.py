"""`emgd glove`."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Literal

import typer

from emgd import EmgdError, plural, suggest
from emgd import translate as _
from emgd_glove.estimation.commands import app as estimation
from emgd_glove.hand import ANGLES, FINGERS
from emgd_glove.options import AsJson, Hand, Hold, Move, Profile, Rate, Resume, duration

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    help="Calibrate a sensory glove, and assess a hand.",
)


@app.command()
def demo(
    headless: Annotated[bool, typer.Option("--headless", help="Stay in the terminal.")] = False,
    report: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Also write a report.")] = None,
) -> None:
    """See a simulated hand calibrated, tested and measured. It touches nothing on the desktop."""
    from emgd_glove.demo import run
    from emgd_glove.session import say

    run(headless, report, say)


@app.command()
def calibrate(
    profile: Profile = None,
    hand: Hand = None,
    short: Annotated[
        bool, typer.Option("--short", help="Three angles: closed, partly spread and widest.")
    ] = False,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="ANGLE", help="Redo one, such as index_flexion, and keep the rest."),
    ] = None,
    rounds: Annotated[int, typer.Option(min=1, max=10, help="Sweeps of each finger. More are steadier.")] = 1,
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="TABLE", help="Readings: sensor, movement, degrees, volts."),
    ] = None,
    resume: Resume = False,
    move: Move = 4,
    hold: Hold = 2,
) -> None:
    """Learn how this hand's signals follow its angles. Earlier calibrations are kept."""
    from emgd_glove.assessment.tables import calibration_tables
    from emgd_glove.calibration import course, table
    from emgd_glove.session import GloveSession

    for name in only or ():
        if name not in ANGLES:
            raise EmgdError(_("--only: there is no angle '{name}'", name=name), remedy=suggest(name, ANGLES))
    session = GloveSession(profile, hand)
    earlier = session.calibration() if only else None
    if source:
        calibration = table.calibrate(source, only or ANGLES, earlier)
        path = calibration.add_to(session.folder)
    else:
        steps = session.plan(short=short, rounds=rounds, angles=only or ANGLES)
        if resume and not (session.folder / course.DRAFT).exists():
            raise EmgdError(_("no calibration is unfinished"), remedy=_("leave out --resume"))
        with session.guide(move, hold, _("the same command and --resume")) as guide:
            calibration, path = course.calibrate(guide, steps, session.folder, earlier, resume)
    session.fitting.save(calibration=path)
    print(*calibration_tables(calibration), _("Saved in {file}", file=path), sep="\n\n")


@app.command()
def wise(
    kind: Annotated[
        Literal["repeatability", "reproducibility"],
        typer.Argument(help="For reproducibility, the sensors are changed between blocks."),
    ] = "repeatability",
    profile: Profile = None,
    hand: Hand = None,
    finger: Annotated[Literal["thumb", "index", "middle"] | None, typer.Option(help="Test only one.")] = None,
    blocks: Annotated[int, typer.Option(min=1, max=20, help="Blocks of trials.")] = 10,
    trials: Annotated[int, typer.Option(min=2, max=20, help="Trials of each finger in a block.")] = 10,
    rest: Annotated[float, duration("The rest between trials.", 0, 600)] = 10,
    block_rest: Annotated[float, duration("The rest between blocks.", 0, 3600)] = 180,
    resume: Resume = False,
    move: Move = 4,
    hold: Hold = 2,
    as_json: AsJson = False,
) -> None:
    """Measure how well one posture repeats: the Wise test. It needs no calibration."""
    from emgd_glove.assessment.tables import wise_table
    from emgd_glove.assessment.wise import conduct
    from emgd_glove.guide import minutes_of
    from emgd_glove.session import GloveSession, say

    session, path = GloveSession(profile, hand), None
    if resume:
        if not (unfinished := session.unfinished_wise()):
            raise EmgdError(_("no Wise test is unfinished"), remedy=_("leave out --resume"))
        test, path = unfinished
    else:
        test = session.new_wise(kind, [finger] if finger else FINGERS, blocks, trials)
    with session.guide(move, hold, "`emgd glove wise --resume`") as guide:
        minutes = minutes_of(test.steps(rest, block_rest), move, hold)
        say(
            plural(
                "It takes about {count} minute. Ctrl-C stops it, and loses nothing.",
                "It takes about {count} minutes. Ctrl-C stops it, and loses nothing.",
                minutes,
            )
        )
        path = path or test.add_to(session.records)
        test = conduct(guide, test, path, rest, block_rest)
    result = {"kind": test.kind, "muscles": [scatter._asdict() for scatter in test.scatters()]}
    if as_json:
        print(json.dumps(result))
    else:
        print(wise_table(test), _("Saved in {file}", file=path), sep="\n\n")


@app.command()
def record(
    file: Annotated[Path, typer.Argument(metavar="FILE.csv", help="A new file.")],
    profile: Profile = None,
    hand: Hand = None,
    seconds: Annotated[float | None, duration("Stop after this long. Ctrl-C stops it too.", 0.1, 1e6)] = None,
    source: Annotated[
        Path | None, typer.Option("--from", metavar="FILE", help="A recording of the board, not the glove.")
    ] = None,
    rate: Rate = None,
) -> None:
    """Record the hand's angles, with their flags."""
    from itertools import islice

    from emgd_glove.assessment.recording import PostureWriter
    from emgd_glove.posture import Tracker
    from emgd_glove.session import GloveSession, say

    session = GloveSession(profile, hand)
    tracker = Tracker(session.calibration())
    with session.readings(source, rate) as (readings, per_second), PostureWriter(file, per_second) as writer:
        say(_("Recording to {file}. Ctrl-C stops it.", file=file))
        with suppress(KeyboardInterrupt):
            for reading in islice(readings, round(seconds * per_second) if seconds else None):
                writer.add(tracker.posture(reading))
    print(_("Saved {seconds:.1f} s in {file}", seconds=writer.samples / per_second, file=file))


@app.command()
def visit(
    profile: Profile = None,
    hand: Hand = None,
    note: Annotated[str, typer.Option(metavar="TEXT", help="Words for the report.")] = "",
    seconds: Annotated[float, duration("The time for each movement.", 1, 300)] = 10,
) -> None:
    """Measure the range of each movement today, for the report."""
    from emgd_glove.assessment.tables import range_table
    from emgd_glove.assessment.visits import LONGEST_NOTE
    from emgd_glove.posture import Tracker
    from emgd_glove.session import GloveSession, say

    if len(note) > LONGEST_NOTE:
        cause = _("--note: longer than {longest_note} characters", longest_note=LONGEST_NOTE)
        raise EmgdError(cause, remedy=_("shorten it"))
    session = GloveSession(profile, hand)
    calibration, today = session.calibration(), session.new_visit(note, seconds)
    if (days := (today.made.date() - calibration.made.date()).days) > 0:
        say(
            plural(
                "The calibration is {count} day old. New electrodes need a new one, if only with --short.",
                "The calibration is {count} days old. New electrodes need a new one, if only with --short.",
                days,
            )
        )
    with session.readings() as (readings, rate):
        path = today.conduct(session.records, map(Tracker(calibration).posture, readings), rate, say)
    print(range_table(today.turns(today.traces(path))), _("Saved in {file}", file=path), sep="\n\n")


@app.command()
def report(
    file: Annotated[Path, typer.Argument(metavar="FILE.html", help="The page to write.")],
    profile: Profile = None,
    hand: Hand = None,
) -> None:
    """Compare the visits, with the Wise tests and the calibration, on one web page."""
    from emgd_glove.session import GloveSession

    GloveSession(profile, hand).report().save(file)
    print(_("Saved in {file}", file=file))


app.add_typer(estimation)
