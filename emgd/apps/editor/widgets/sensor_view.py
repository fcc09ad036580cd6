"""Choosing a sensor, and seeing whether its signal will do."""

import time
from concurrent.futures import Future
from typing import Any

from PySide6.QtWidgets import QWidget

from emgd.apps.editor.model import changes, sensors
from emgd.apps.editor.model.quality import Verdict
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Listing, Note, button, column, label, row, scrolling
from emgd.apps.editor.widgets.form import Form
from emgd.apps.editor.widgets.plots import SignalPlot
from emgd.apps.editor.widgets.screen import in_background, tense_button
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.profile.fields import as_text
from emgd.profile.model import DeviceKeys

LOOK_S = 2.0


class SensorView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.name: str | None = None
        self.unchosen = False
        """The device's port is only a template's example, and must not be opened."""
        self._offers = sensors.offers(session.registry)
        self._looking: Future[list[sensors.Offer]] | None = None
        self._chosen: sensors.Offer | None = None
        self._search: sensors.SpeedSearch | None = None
        self._looked_at = 0.0
        self._listed: object = None
        self._scanning: Future[list[sensors.Offer]] | None = None
        self._scanned: list[sensors.Offer] = []
        self._first = ""
        """The kind of sensor that heads those to fill in by hand, so that it is in view too."""
        self.found = Listing(_("Sensors found"))
        # Not on the arrow keys: opening a port restarts whatever board is on it, a wheelchair's perhaps.
        for signal in (self.found.itemClicked, self.found.itemActivated):
            signal.connect(lambda: dialogs.attempt(self, self._choose))
        self.found.setFixedHeight(168)
        self.form = Form(self._set, skip=["plugin"], label_width=130)
        self.plot = SignalPlot(_("The sensor's signal"))
        self.verdict, self.rate = Note(), Note()
        self.use_rate = button(_("Use the measured rate"), self.take_rate, primary=True)
        self.find_speed = button(_("Find the speed for me"), self._find_speed)
        self._tense = tense_button(session, lambda: None)
        self._scan = button(_("Search for more"), self._begin_scan)
        self._scan_result = label(_("For Bluetooth, audio inputs and other programs."), "help")
        left = column(
            self.found, row(self._scan, (self._scan_result, 1)), (scrolling(column(self.form, None)), 1)
        )
        right = column(
            (self.plot, 1), self.verdict, self.rate, row(self.use_rate, self.find_speed, self._tense, None)
        )
        self.setLayout(row((left, 4), (right, 5)))

    def present(self, name: str | None) -> None:
        if name != self.name:
            self._first = changes.plugin_of(self._session.document, "devices", name or "")
            self.stop()  # or a speed that suits this sensor would be given to the last one
        self.name, document = name, self._session.document
        plugin, table = (
            changes.plugin_of(document, "devices", name or ""),
            document.table("devices", name or ""),
        )
        matching = [o for o in self._offers if o.plugin == plugin and o.settings.items() <= table.items()]
        matching.sort(key=lambda offer: offer != self._chosen)
        matching = [] if self.unchosen else matching
        offers = sorted(self._offers, key=lambda offer: offer.by_hand and offer.plugin != self._first)
        items: list[tuple[str, Any]] = [(offer.label, offer) for offer in offers]
        unknown = [] if matching or self.unchosen or not name else [(plugin, None)]
        self.found.setAutoScroll(False)
        self.found.offer([*unknown, *items], None)
        self.found.select(matching[0] if matching else None)
        self.found.setAutoScroll(True)
        if (listed := (name, offers)) != self._listed:  # what is plugged in stands first, and must be seen
            self._listed = listed
            self.found.scrollToTop()
        self.found.setEnabled(bool(name))
        factory = document.registry.offers("devices").get(plugin) if name and not self.unchosen else None
        self.form.present(name, [factory.Settings, DeviceKeys] if factory else [], table)

    def tick(self) -> None:
        session, monitor, now = self._session, self._session.monitor, time.monotonic()
        if self._search:
            self._search.tick()
        self.plot.follow(monitor)
        self.verdict.give(self._verdict())
        self._show_rate()
        searching = bool(self._search and self._search.trying)
        self.find_speed.setVisible(bool(session.fault and not searching and sensors.settings_to_try(session)))
        self._tense.setVisible(session.simulated)
        if self._scanning and self._scanning.done():
            self._scanned, self._scanning, self._looked_at = self._scanning.result(), None, 0.0
            self._scan.setEnabled(True)
            self._scan_result.setText(
                plural("{count} more was found.", "{count} more were found.", len(self._scanned))
            )
        if self._looking and self._looking.done():
            offers, self._looking, self._looked_at = self._looking.result(), None, now
            offers += [each for each in self._scanned if each not in offers]
            if offers != self._offers:
                self._offers = offers
                self.present(self.name)
        elif not self._looking and now - self._looked_at > LOOK_S:
            self._looking = in_background(lambda: sensors.offers(session.registry))

    def take_rate(self) -> None:
        if (rate := self._correction()) and self._session.part:
            self._set(self._session.part.rate_setting, rate)

    def stop(self) -> None:
        if self._search:
            self._search.stop()
        self._search = None

    def _verdict(self) -> Verdict:
        session, search = self._session, self._search
        if self.unchosen:
            return Verdict(
                "plain",
                _(
                    "Click the sensor in the list, or go to it and press Enter. Not sure which? Unplug it, and see."
                ),
            )
        if search and search.trying:
            return Verdict(
                "plain", _("Trying {speed}… Each try takes a few seconds.", speed=search.trying.label)
            )
        if session.fault and search and not search.found:
            return Verdict("problem", _("No usual speed gave a signal: {reason}", reason=session.fault))
        return session.verdict()

    def _show_rate(self) -> None:
        monitor, true = self._session.monitor, self._correction()
        self.use_rate.setVisible(bool(true))
        if not monitor:
            self.rate.say(None)
        elif true:
            text = _("The sensor sends {true} samples a second, but the profile says {declared}.")
            self.rate.say(text.format(true=as_text(true), declared=as_text(self._declared())), "warning")
        elif self._session.settled:
            self.rate.say(_("It sends {rate} samples a second.", rate=as_text(monitor.signal.rate)), "good")
        else:
            self.rate.say(_("Measuring the sample rate…"))

    def _correction(self) -> float | None:
        """The rate that the engine has measured, if the profile gives another."""
        session = self._session
        if (
            not (session.monitor and session.settled and session.part and session.part.rate_setting)
            or session.recording
        ):
            return None
        return true if (true := session.monitor.signal.rate) != self._declared() else None

    def _declared(self) -> float:
        """The profile's rate. The signal's own may have been corrected already."""
        session = self._session
        assert session.part and session.monitor
        return getattr(session.part.settings, session.part.rate_setting, None) or session.monitor.signal.rate

    def _choose(self) -> None:
        self.stop()
        if (offer := self.found.value) and self.name:
            self._chosen, self.unchosen = offer, False
            changes.choose_sensor(self._session.document, self.name, offer.plugin, offer.settings)
            self.present(self.name)

    def _set(self, key: str, value: Any) -> None:
        self.stop()
        self._session.document.set(("devices", self.name or ""), {key: value})

    def _begin_scan(self) -> None:
        self._scanning = in_background(lambda: sensors.scan(self._session.registry))
        self._scan.setEnabled(False)
        self._scan_result.setText(_("Searching… Switch the sensor on."))

    def _find_speed(self) -> None:
        self._search = sensors.SpeedSearch(self._session)
