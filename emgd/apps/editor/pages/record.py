"""Recording a sensor into a file."""

from datetime import datetime

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Choice, Note, button, caption, column, label, row
from emgd.apps.editor.widgets.plots import SignalPlot
from emgd.apps.editor.widgets.screen import Screen, tense_button
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.recordings import Writer


class RecordPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Record"), "research", 20
        self.about = _("Keep the sensor's raw signal in a file.")
        self._writer: Writer | None = None
        self._monitor = session.monitor
        self.devices = Choice(_("Sensor"), lambda name: self.leave())
        self.start = button(_("Record…"), self._start_or_stop, primary=True)
        self.elapsed = label("0:00", "figure", wrap=False)
        self._plot, self._verdict, self.result = SignalPlot(_("The sensor's signal")), Note(), Note()
        self._tense = tense_button(session, lambda: None)
        advice = label(_("Begin with a few seconds of rest. Leaving this page ends the recording."))
        self.setLayout(
            column(
                row(self.devices, self.start, self.elapsed, (advice, 1)),
                (self._plot, 1),
                self._verdict,
                self.result,
                row(None, self._tense),
            )
        )

    @property
    def device(self) -> str | None:
        return None if self.session.recording else self.devices.value

    def refresh(self) -> None:
        self.devices.offer_names(self.document.profile.devices)
        self.devices.setVisible(self.devices.count() > 1)

    def tick(self) -> None:
        session = self.session
        if self._writer and session.monitor is not self._monitor:
            self._stop(_("The sensor or its settings changed, which ended the recording."))
        if writer := self._writer:
            try:
                for block in session.blocks:
                    writer.write(block.samples)
                began = self._monitor.t - writer.samples / writer.signal.rate if self._monitor else 0
                for routed in session.events:
                    writer.annotate(max(routed.event.t - began, 0), routed.event.name)
            except EmgdError as error:
                self._stop(describe(error))
            self.elapsed.setText("{}:{:02}".format(*divmod(int(writer.samples / writer.signal.rate), 60)))
        self._plot.follow(session.monitor)
        if session.recording:
            self._verdict.say(_("A recording is playing. Choose Signal > Back to the sensor."), "warning")
        else:
            self._verdict.give(session.verdict())
        self.start.setEnabled(
            bool(self._writer or (session.monitor and session.settled and not session.fault))
        )
        self._tense.setVisible(session.simulated)

    def leave(self) -> None:
        self._stop()

    def _start_or_stop(self) -> None:
        if self._writer:
            self._stop()
            return
        proposal = f"{self.document.path.stem} {datetime.now():%Y-%m-%d %H.%M.%S}.csv"
        if (file := dialogs.file_to_save(self, _("Record into"), proposal, ".edf", ".bdf")) and (
            monitor := self.session.monitor
        ):
            self._writer, self._monitor = Writer(file, monitor.signal, overwrite=True), monitor
            self.result.say(_("Recording into {file}", file=file))
            caption(self.start, _("Stop"))

    def _stop(self, trouble: str = "") -> None:
        writer, self._writer = self._writer, None
        if not writer:
            return
        caption(self.start, _("Record…"))
        try:
            writer.close()
        except EmgdError as error:
            trouble = describe(error)
        self.session.recorded = writer.path
        text = _(
            "Saved {seconds} s in {file}. Signal reports can make a page of it.",
            seconds=round(writer.samples / writer.signal.rate),
            file=writer.path,
        )
        self.result.say(f"{trouble} {text}".strip(), "warning" if trouble else "good")
