"""Practising the rhythms that pause emgd and call for help, until they work."""

from collections import Counter
from typing import NamedTuple

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import (
    Choice,
    Listing,
    Note,
    button,
    caption,
    check_box,
    column,
    label,
    panel,
    restyle,
    row,
)
from emgd.apps.editor.widgets.screen import tense_button
from emgd.apps.editor.wizard.flow import Step
from emgd.calibration.muscles import title_of
from emgd.dsp.patterns import LONGEST, MOST_WORDS, PAUSE, parse_pattern
from emgd.i18n import translate as _
from emgd.profile.model import Profile
from emgd.ui.cue import Cue

ENOUGH = 2
"""Once may be luck."""
NEEDED = ("wake", "help")
HOLDS_MS = (500, 800, 1200, 1600, 2400)
# In multiples of the hold time: well inside what counts, for a client who is late to start or to stop.
LED = {"long": 2.25, "short": 0.5, "between": 1.25}


class Rhythm(NamedTuple):
    site: str
    name: str
    words: tuple[str, ...]

    @property
    def title(self) -> str:
        titles = {
            "wake": _("Pause, and wake again"),
            "help": _("Call for help"),
            "recalibrate": _("Calibrate again, alone (optional)"),
            "arm": _("Switch driving on (optional)"),
        }
        return titles.get(self.name) or _("{name} (optional)", name=self.name)


def rhythms_of(profile: Profile) -> list[Rhythm]:
    """Those that do something."""
    bound = {event for mode in profile.modes for event in profile.bindings(mode)}
    found = [
        Rhythm(name, kind, parse_pattern(text))
        for name, site in profile.sites.items()
        for kind, text in site.patterns.items()
        if f"{name}.{kind}" in bound
    ]
    return sorted(found, key=lambda rhythm: rhythm.name not in NEEDED)


def mistake(wanted: tuple[str, ...], made: list[str], hold_s: float) -> str:
    """Why these contractions were not the rhythm."""
    for number, (should, was) in enumerate(zip(wanted, made, strict=False), 1):
        if should != was:
            text = {
                "long": _(
                    "Number {number} should be long. Hold until it says Long, or choose a shorter time."
                ),
                "short": _("Number {number} should be short. Let go sooner, or choose a longer time."),
            }[should]
            return text.format(number=number)
    if len(made) < len(wanted):
        text = _(
            "It stopped after {count}. Rest for under {pause:g} s between them, or choose a longer time."
        )
    elif len(made) > len(wanted):
        text = _("That was {count} contractions, which is too many. Rest for {pause:g} s after the last.")
    else:
        text = _("The order was right. Hold none for over {longest:g} s, and rest for {pause:g} s before it.")
    return text.format(count=len(made), pause=PAUSE * hold_s, longest=LONGEST * hold_s)


class RhythmStep(Step):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.heading = _("Rhythms"), _("Practise the rhythms: nothing pauses or rings yet")
        self.worked: Counter[Rhythm] = Counter()
        self._made: list[str] = []
        self._tense = False
        self._last_at = 0.0
        self._fired: Rhythm | None = None
        self._script: list[tuple[float, str]] = []
        """While the client is led: until when each word shows."""
        self.rhythms = Listing(_("Rhythms"), lambda rhythm: self._turn())
        self.hold = Choice(_("A long one lasts at least"), self._set_hold)
        self.lead = button(_("Lead the client through it"), self._lead_or_stop, primary=True)
        self.skip = check_box(_("Go on without: the client cannot make them yet"))
        self.cue, self.result, self._advice = Cue(), Note(), label()
        self._button = tense_button(session, lambda: self._rhythm.site)
        self._wanted, self._done = (
            [label("", "lamp", wrap=False) for _n in range(MOST_WORDS)] for _row in "ab"
        )
        names = [label(text, "heading", wrap=False) for text in (_("To make"), _("Made"))]
        for name in names:
            name.setFixedSize(80, 32)
        left = column(
            (self.rhythms, 1), label(_("A long one lasts at least")), self.hold, self.lead, self._button
        )
        right = column(
            row(names[0], *self._wanted, None), row(names[1], *self._done, None), (self.cue, 1), self.result
        )
        self.setLayout(column(self._advice, (row(panel(left, 290), (right, 1)), 1), self.skip))
        self.first = self.lead

    @property
    def wanted(self) -> bool:
        return not self.session.recording and bool(rhythms_of(self.document.profile))

    @property
    def device(self) -> str | None:
        return self.document.profile.sites[self._rhythm.site].device

    @property
    def lacking(self) -> list[Rhythm]:
        needed = (each for each in rhythms_of(self.document.profile) if each.name in NEEDED)
        return [each for each in needed if self.worked[each] < ENOUGH]

    @property
    def ready(self) -> bool:
        return self.skip.isChecked() or not self.lacking

    def enter(self) -> None:
        self.session.link.hold(True)

    def refresh(self) -> None:
        profile = self.document.profile
        items = [
            (f"{each.title} {'✓' * min(self.worked[each], ENOUGH)}", each) for each in rhythms_of(profile)
        ]
        self.rhythms.offer(items, self.rhythms.value)
        site = profile.sites[self._rhythm.site]
        holds = sorted({*HOLDS_MS, site.hold_ms})
        self.hold.offer(((_("{seconds:g} seconds", seconds=ms / 1000), ms) for ms in holds), site.hold_ms)
        advice = _(
            "With these the client can stop emgd and fetch someone, at any time. Practise until each has worked "
            "twice. {muscle}: rest, make the contractions, and rest again."
        )
        self._advice.setText(advice.format(muscle=title_of(self._rhythm.site, site)))

    def tick(self) -> None:
        session, rhythm = self.session, self._rhythm
        self._button.setVisible(session.simulated)
        if not session.monitor or session.fault:
            self.leave()
            self.cue.say(_("Waiting for the sensor…"), detail=session.fault or "")
            return
        now = session.monitor.t
        for routed in session.events:
            if routed.event.source == rhythm.site:
                self._hear(routed.event.kind, now)
        if self._made and not self._tense and now - self._last_at > PAUSE * self._hold_s:
            self._judge()
        self._cue(now)
        for lamps, words in ((self._wanted, rhythm.words), (self._done, self._made[: len(rhythm.words) + 1])):
            for at, lamp in enumerate(lamps):
                lamp.setVisible(at < len(words))
                if at < len(words):
                    lamp.setText(_("long") if words[at] == "long" else _("short"))
                    lamp.setFixedWidth(110 if words[at] == "long" else 66)
                    restyle(lamp, "lit", lamps is self._done and rhythm.words[at : at + 1] == (words[at],))

    def leave(self) -> None:
        if self._script:
            self.session.tense(False)
        self._script, self._made, self._tense, self._fired = [], [], False, None
        caption(self.lead, _("Lead the client through it"))

    @property
    def _rhythm(self) -> Rhythm:
        rhythm: Rhythm = self.rhythms.value
        return rhythm

    @property
    def _hold_s(self) -> float:
        return self.document.profile.sites[self._rhythm.site].hold_ms / 1000

    def _hear(self, kind: str, now: float) -> None:
        """The events are those of the detector that emgd runs, so what works here works there."""
        if kind == "press":
            self._made.append("short")
            self._tense = True
        elif kind == "hold" and self._made:
            self._made[-1] = "long"
        elif kind == "release":
            self._tense, self._last_at = False, now
        for each in rhythms_of(self.document.profile):
            if (each.site, each.name) == (self._rhythm.site, kind):
                self._fired = each

    def _judge(self) -> None:
        rhythm, made, fired = self._rhythm, self._made, self._fired
        self._made, self._fired = [], None
        self.session.link.hold(True)  # afresh, since somebody is evidently there
        if fired != rhythm:
            said = _("That was '{other}'.", other=fired.title) if fired else ""
            self.result.say(f"{said} {mistake(rhythm.words, made, self._hold_s)}".strip(), "warning")
            return
        self.worked[rhythm] += 1
        if rhythm in self.lacking:
            self.result.say(_("That worked. Once more, without being led if they can."), "good")
        elif self.lacking:
            self.result.say(_("That worked. Now '{next}'.", next=self.lacking[0].title), "good")
            self.rhythms.setCurrentRow(rhythms_of(self.document.profile).index(self.lacking[0]))
        else:
            self.result.say(_("That worked. The client can do it."), "good")
        self.refresh()

    def _cue(self, now: float) -> None:
        if self._script:
            self._script = [(until, word) for until, word in self._script if until > now]
            word = self._script[0][1] if self._script else "rest"
            self.session.tense(word in ("long", "short"), self._rhythm.site)
            words = {"long": _("Tense, and hold"), "short": _("Tense briefly")}
            self.cue.say(words.get(word, _("Relax")), lit=word in words)
            return
        caption(self.lead, _("Lead the client through it"))
        if self._tense:
            self.cue.say(_("Long") if self._made[-1] == "long" else _("Short…"), lit=True)
        else:
            self.cue.say(_("Relax") if self._made else _("Begin when ready"))

    def _lead_or_stop(self) -> None:
        leading, monitor = bool(self._script), self.session.monitor
        self.leave()
        if monitor and not leading:
            self.result.say(None)
            until = monitor.t + (PAUSE + 0.5) * self._hold_s
            self._script = [(until, "rest")]
            for word in (each for beat in self._rhythm.words for each in (beat, "between")):
                until += LED[word] * self._hold_s
                self._script.append((until, word))
            caption(self.lead, _("Stop"))

    def _turn(self) -> None:
        self.leave()
        self.refresh()

    def _set_hold(self, ms: float) -> None:
        self.leave()
        self.worked.clear()  # what worked with another time proves nothing
        self.document.set(("sites", self._rhythm.site), {"hold_ms": round(ms)})
