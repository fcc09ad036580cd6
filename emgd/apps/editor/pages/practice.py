"""The reaction test, and the scan step that it proposes."""

from emgd.apps.editor.model.practice import Practice
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Choice, Note, button, caption, column, label, row
from emgd.apps.editor.widgets.cue import Cue
from emgd.apps.editor.widgets.screen import Screen
from emgd.i18n import translate as _
from emgd.profile.fields import as_text
from emgd.selection import Selector

SIMULATED_S = (0.35, 0.9)
"""When, after a cue, the simulator tenses, and when it gives up."""


class PracticePage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group = _("Practice"), "assessment"
        self.practice: Practice | None = None
        self._running = False
        self._monitor = session.monitor
        self.sites = Choice(_("Site"), lambda name: self._stop())
        self.start = button(_("Start"), self._start_or_stop, primary=True)
        self.cue, self.result = Cue(), Note()
        self.apply = button(_("Use this scan step"), self._apply)
        names = (_("Hits"), _("Misses"), _("False presses"), _("Mean reaction"))
        self.figures = [label("", "figure", wrap=False) for _name in names]
        self.setLayout(
            column(
                row(
                    self.sites,
                    self.start,
                    (
                        label(
                            _("Ten cues, about 40 seconds. Tense briefly as soon as the panel turns green.")
                        ),
                        1,
                    ),
                ),
                (self.cue, 1),
                row(
                    *(
                        (column(label(name), figure), 1)
                        for name, figure in zip(names, self.figures, strict=True)
                    )
                ),
                row((self.result, 1), self.apply),
            )
        )

    @property
    def device(self) -> str | None:
        site = self.document.profile.sites.get(self.sites.value)
        return site.device if site and not self.session.recording else None

    def refresh(self) -> None:
        sites = self.document.profile.sites
        self.sites.offer_names(name for name in sites if sites[name].calibration)

    def tick(self) -> None:
        session, practice = self.session, self.practice
        trace = session.monitor.traces.get(self.sites.value) if session.monitor else None
        if self._running and not (session.monitor is self._monitor and session.link.holding and trace):
            self._stop()
        if practice and self._running and session.monitor and trace:
            t, press = session.monitor.t, f"{self.sites.value}.press"
            presses = [routed.event.t for routed in session.events if routed.event.name == press]
            practice.advance(t, presses, faulty=not trace.site or bool(trace.site.fault))
            tense = practice.state == "go" and SIMULATED_S[0] <= t - practice.since < SIMULATED_S[1]
            session.tense(tense, self.sites.value)
            go, done = practice.state == "go", (len(practice.reactions) + practice.misses) / practice.trials
            self.cue.say(_("Now!") if go else _("Wait…"), done, lit=go)
            if practice.state == "done":
                self._stop()
        else:
            finished = bool(practice and practice.state == "done")
            self.cue.say(_("Done") if finished else _("Press Start when ready"), float(finished))
        self.start.setEnabled(bool(trace and trace.site))
        self._show_results()

    def leave(self) -> None:
        self._stop()

    def _show_results(self) -> None:
        practice = self.practice or Practice(0)
        mean, step = practice.reaction_s, None if self._running else practice.scan_step_s
        counts = map(str, (len(practice.reactions), practice.misses, practice.false_presses))
        reaction = _("{milliseconds} ms", milliseconds=round(1000 * mean)) if mean else "–"
        for figure, text in zip(self.figures, [*counts, reaction], strict=True):
            figure.setText(text)
        self.apply.setVisible(bool(step and self._step_settings()))
        if self.session.recording:
            self.result.say(
                _("Practice needs a sensor or the simulator. Close the recording first."), "warning"
            )
        elif not self.sites.value:
            self.result.say(_("Calibrate a site first."), "warning")
        elif self.session.fault:
            self.result.say(self.session.fault, "problem")
        elif step:
            self.result.say(
                _("A scan step of {step} s should suit. These results are simulated.", step=as_text(step))
                if self.session.simulated
                else _("A scan step of {step} s should suit.", step=as_text(step)),
                "good",
            )
        elif practice.state == "done":
            self.result.say(
                _("Too few hits to propose a scan step. Lower the threshold, or calibrate again."), "warning"
            )
        else:
            self.result.say(_("Nothing is clicked or typed during the test."))

    def _step_settings(self) -> dict[str, str]:
        """The setting that takes the scan step, for each output that has one."""
        return {
            name: part.factory.step_setting
            for name, part in self.document.profile.outputs.items()
            if issubclass(part.factory, Selector) and part.factory.step_setting
        }

    def _apply(self) -> None:
        for name, key in self._step_settings().items():
            self.document.set(("outputs", name), {key: self.practice and self.practice.scan_step_s})

    def _start_or_stop(self) -> None:
        if self._running:
            self._stop()
        elif monitor := self.session.monitor:
            self.session.link.hold(True)
            self.practice, self._running, self._monitor = Practice(monitor.t), True, monitor
            caption(self.start, _("Stop"))

    def _stop(self) -> None:
        if self._running:
            self._running = False
            self.session.tense(False)
            self.session.link.hold(False)
            caption(self.start, _("Start"))
