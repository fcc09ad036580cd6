"""The profile's devices."""

from emgd.apps.editor.model import changes, sensors
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Choice, button, column, row
from emgd.apps.editor.widgets.screen import Screen
from emgd.apps.editor.widgets.sensor_view import SensorView
from emgd.i18n import translate as _


class SensorsPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Sensor"), "signal", 90
        self.about = _("Choose the sensor, and check that its signal is good.")
        self.view = SensorView(session)
        self.devices = Choice(_("Sensor"), lambda name: self.refresh())
        self._remove = button(_("Remove"), self._remove_device)
        self.setLayout(
            column(
                row(self.devices, button(_("Add another sensor…"), self._add), self._remove, None),
                (self.view, 1),
            )
        )

    @property
    def device(self) -> str | None:
        return self.view.name

    def refresh(self) -> None:
        self.devices.offer_names(self.document.table("devices"))
        for each in (self.devices, self._remove):
            each.setVisible(self.devices.count() > 1)
        self.view.present(self.devices.value)
        self._remove.setEnabled(bool(self.device))

    def tick(self) -> None:
        self.view.tick()

    def leave(self) -> None:
        self.view.stop()

    def _add(self) -> None:
        def take(name: str) -> None:
            # The simulator, since opening a port that nobody chose could disturb whatever is on it.
            first = next(iter(sensors.simulators(self.session.registry)), None)
            changes.add(
                self.document, "devices", name, {"plugin": first.plugin, **first.settings} if first else {}
            )
            self.devices.offer_names([name])

        proposal = changes.free_name(self.document, "devices", "sensor")
        dialogs.ask_name(self, _("A name for the new sensor:"), proposal, take)

    def _remove_device(self) -> None:
        question = _("Remove this sensor, with the muscles that are on it, and all that they do?")
        if dialogs.choose(self, question, _("Remove")) == 0:
            changes.remove(self.document, "devices", self.devices.value)
