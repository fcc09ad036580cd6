"""Making a report, and showing it in the browser."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Choice, Listing, Note, button, column, label, panel, row
from emgd.apps.editor.widgets.form import Form, commit_typing
from emgd.apps.editor.widgets.screen import Screen, in_background
from emgd.apps.reports import kinds
from emgd.errors import describe
from emgd.i18n import translate as _
from emgd.plugin.settings import Settings, setting
from emgd.recordings import UnknownRate, open_recording


class Sweep(Settings):
    channel: str | None = setting(None, "The sensor's channel, by number or name, if it is not the first.")
    reference: str | None = setting(None, "The oscillator's channel, if it was recorded too.")
    amplitude: float | None = setting(
        None, "Or else the oscillator's peak amplitude, in the recording's units.", gt=0
    )


class FileRow(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.file: Path | None = None
        self._name = label(_("None is chosen."))
        self.setLayout(row(button(name, self._choose), (self._name, 1)))

    def take(self, file: Path | None) -> None:
        self.file = file
        self._name.setText(file.name if file else _("None is chosen."))

    def _choose(self) -> None:
        if file := dialogs.recording_to_open(self):
            self.take(file)


class ReportsPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Signal reports"), "research", 30
        self.about = _("Figures and plots from recordings, and from daily use.")
        self._making: tuple[Future[None], Path] | None = None
        self._proposed: Path | None = None
        self._sweep: dict[str, object] = {}
        self._abouts = {
            "one": _("Presses on the signal, signal-to-noise, effort and fatigue, for each muscle."),
            "two": _("Effort, signal-to-noise and synchrony, such as with two kinds of electrode."),
            "daily": _(
                "Presses, corrections, drop-outs and threshold drift, day by day, under this profile."
            ),
            "sweep": _("A sensor's frequency response, from a sine sweep. A second recording is optional."),
        }
        titles = (
            _("One recording"),
            _("Two recordings compared"),
            _("Daily use"),
            _("A sensor's sine sweep"),
        )
        self.kinds = Listing(_("Kinds of report"), self._choose_kind)
        self.kinds.offer(zip(titles, self._abouts, strict=True), None)
        self.first, self.second = FileRow(_("Choose a recording…")), FileRow(_("Choose the second…"))
        self.devices = Choice(_("The sensor that was recorded"))
        self._device = panel(row(label(self.devices.accessibleName(), wrap=False), self.devices, None))
        self.form = Form(self._sweep.__setitem__)
        self.form.setMaximumWidth(680)
        self._about, self.result = label(), Note()
        self.make = button(_("Report…"), self._make, primary=True)
        right = column(
            self._about, self.first, self.second, self._device, self.form, row(self.make, None), self.result, None
        )  # fmt: skip
        layout = row(panel(column(self.kinds), 260), (right, 1))
        layout.setSpacing(20)
        self.setLayout(layout)

    def refresh(self) -> None:
        session, kind = self.session, self.kinds.value
        if (latest := session.recording.path if session.recording else session.recorded) != self._proposed:
            self._proposed = latest
            self.first.take(latest)
        self._about.setText(self._abouts[kind])
        self.first.setVisible(kind != "daily")
        self.second.setVisible(kind in ("two", "sweep"))
        self.devices.offer_names(self.document.profile.devices)
        self._device.setVisible(kind in ("one", "two") and self.devices.count() > 1)
        self.form.present(kind, [Sweep] if kind == "sweep" else [], self._sweep)

    def tick(self) -> None:
        if self._making and self._making[0].done():
            (made, out), self._making = self._making, None
            if error := made.exception():
                self.result.say(describe(error), "problem")
            elif QDesktopServices.openUrl(QUrl.fromLocalFile(out)):
                self.result.say(_("Saved {file}. It opens in your browser.", file=out), "good")
            else:
                self.result.say(_("Saved {file}. Open it in a web browser.", file=out), "good")
        needed = {"daily": 0, "two": 2}.get(self.kinds.value, 1)
        self.make.setEnabled(all(each.file for each in (self.first, self.second)[:needed]))

    def _choose_kind(self, kind: str) -> None:
        if not self._making:
            self.result.say(None)
        self.refresh()

    def _make(self) -> None:
        if self._making or not commit_typing(self):
            return
        files = [each.file for each in (self.first, self.second) if each.file and each.isVisible()]
        try:
            for file in files:
                open_recording(file)
        except UnknownRate:
            rates: list[float] = []
            dialogs.ask_rate(self, file, lambda rate: rates.append(open_recording(file, rate).signal.rate))
            if rates:
                self._begin(files, rates[0])
        else:
            self._begin(files, None)

    def _begin(self, files: list[Path], rate: float | None) -> None:
        name = (
            " + ".join(file.stem for file in files) or f"{self.document.path.stem} {datetime.now():%Y-%m-%d}"
        )
        if out := dialogs.file_to_save(self, _("Save the report"), f"{name}.html"):
            self._making = in_background(self._work(files, out, rate)), out
            self.result.say(_("Making the report… An hour's recording takes some seconds."))

    def _work(self, files: list[Path], out: Path, rate: float | None) -> Callable[[], None]:
        profile, device = self.document.profile, self.devices.value
        match self.kinds.value:
            case "one":
                return partial(kinds.report_recording, files[0], profile, out, rate=rate, device=device)
            case "two":
                first, second = files
                return partial(kinds.report_comparison, first, second, profile, out, rate=rate, device=device)
            case "daily":
                # A profile that cannot be read has lost its path, and its totals are kept by that.
                return partial(kinds.report_daily_use, replace(profile, path=self.document.path), out)
        sweep = Sweep.model_validate(self._sweep).model_dump()
        return partial(kinds.report_sweep, files, out, rate=rate, **sweep)
