"""Calibrating by cues: a rest, three contractions to learn from, and three more to check it on."""

import math
from functools import partial

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Choice, Note, button, caption, column, label, row
from emgd.apps.editor.widgets.plots import SignalPlot
from emgd.apps.editor.wizard.calibration import Calibrating
from emgd.calibration.candidates import rank_proved
from emgd.calibration.guide import CUES, Guide
from emgd.calibration.muscles import muscle_of, placement, title_of
from emgd.calibration.proof import ALL_CUES, CONTRACTIONS, Recalibration
from emgd.i18n import translate as _
from emgd.ui.cue import Cue
from emgd.ui.drawing import Drawing


class CuedStep(Calibrating):
    def __init__(self, session: Session, names: list[str] | None = None) -> None:
        super().__init__(session, names)
        self.heading = _("Calibrate: a rest, then six easy contractions")
        self.guides: dict[str, Guide] = {}
        """What each site was calibrated from."""
        self._run: Recalibration | None = None
        self._last: Recalibration | None = None
        self._fault, self.drawing = Note(), Drawing()
        self.cue, self._plot = Cue(), SignalPlot(_("The sensor's signal"))
        self.start = button(_("Start"), self._start_or_stop, primary=True)
        self.start.setMinimumWidth(120)
        self.pace = Choice(_("Pace"))
        self.pace.setMinimumContentsLength(20)
        paces = {_("Usual pace: {} s"): 1.0, _("Slow: {} s"): 1.5, _("Very slow: {} s"): 2.5}
        seconds = sum(cue.seconds for cue in ALL_CUES)
        self.pace.offer(((text.format(round(seconds * pace)), pace) for text, pace in paces.items()), 1.0)
        self.advice = label(_("Ask for an effort that they could repeat all day, never their hardest."))
        self.body = column(
            row(self.sites, self.pace, self.start, (self.advice, 1)),
            (row((self.drawing, 1), (column((self.cue, 3), (self._plot, 2)), 3), self.ranking), 1),
            self._fault,
            row((self.result, 1), self.anyway, self.another),
        )
        self.setLayout(self.body)
        self.first = self.start

    @property
    def busy(self) -> bool:
        return bool(self._run) or super().busy

    def refresh(self) -> None:
        super().refresh()
        if site := self.document.profile.sites.get(self.sites.value):
            self.drawing.present(*placement(site))

    def tick(self) -> None:
        super().tick()
        session, run = self.session, self._run
        self._plot.follow(session.monitor)
        self._fault.say(session.fault, "problem")
        self.pace.setEnabled(not run)
        self.start.setEnabled(bool(session.monitor or run))
        if not run:
            signal = session.monitor and not session.fault
            waiting = _("Press Start when ready") if signal else _("Waiting for the sensor…")
            done = self.sites.value in self.done
            self.cue.say(_("Done") if done else waiting, float(done), detail=self._muscle)
        elif session.monitor and session.monitor.signal.rate != run.signal.rate:
            self._run = Recalibration(
                run.site, session.monitor.signal, run.pace
            )  # the true rate is now known
        elif session.broke(run.signal):
            self._stop()
            self.result.say(_("The signal broke off. Check the cable, and start again."), "problem")
        else:
            self._lead(run)

    def leave(self) -> None:
        super().leave()
        self._stop()

    def turn_to(self, name: str) -> None:
        super().turn_to(name)
        caption(self.start, _("Start"))

    @property
    def _muscle(self) -> str:
        """Such as "Left shoulder: shrug the shoulder"."""
        if not (site := self.document.profile.sites.get(self.sites.value)):
            return ""
        muscle, title = muscle_of(site), title_of(self.sites.value, site)
        return f"{title}: {muscle.movement.lower()}" if muscle else title

    def _lead(self, run: Recalibration) -> None:
        for block in self.session.blocks:
            run.add(block.samples)
        kind, name = ALL_CUES[run.step].kind, self.sites.value
        side = run.site.side or next((side for side in ("left", "right") if side in name.split("_")), "")
        if not (several := len(self.document.profile.sites) > 1):
            side = ""  # the smaller line says it
        words = {
            "ready": _("Get ready: {seconds}", seconds=math.ceil(run.left_s)),
            "tense": {"left": _("Tense the LEFT"), "right": _("Tense the RIGHT")}.get(side, _("Tense")),
        }.get(kind, _("Relax"))
        made = sum(cue.kind == "tense" for cue in ALL_CUES[: run.step + 1])
        detail = self._muscle + (_(", and nothing else") if several else "")
        if kind == "tense":
            detail = _("{muscle} ({made} of {all})", muscle=detail, made=made, all=CONTRACTIONS)
        elif kind != "ready":
            checking = run.step >= len(CUES) and made < CONTRACTIONS
            detail = _("Wait for green: it comes without a count") if checking else _("Keep loose and still")
        self.cue.say(words, run.progress, lit=kind == "tense", detail=detail)
        self.session.tense(kind == "tense", name)
        if run.done:
            self._stop()
            self._last, self.guides[name] = run, run.guide
            self.analyse(run.signal, self.guides[name].stretches, partial(rank_proved, run=run))

    def _start_or_stop(self) -> None:
        if self._run:
            self._stop()
        elif self.session.monitor and not self.busy:
            self.session.link.hold(True)
            self.session.tense(False)
            site = self.document.profile.sites[self.sites.value]
            self._run = Recalibration(site, self.session.monitor.signal, self.pace.value)
            self._clear()
            caption(self.start, _("Stop"))

    def _stop(self) -> None:
        if self._run:
            self._run = None
            self.session.tense(False)
            self.session.link.hold(False)
            caption(self.start, _("Start again"))
