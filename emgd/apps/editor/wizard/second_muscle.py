"""Adding a muscle in one step: which it is, what it does, where it is plugged in, and its calibration."""

from typing import Any

from emgd.apps.editor.model import changes, sensors, templates
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Choice, Note, column, label, panel, row
from emgd.apps.editor.wizard.choosing import muscle_items, side_items
from emgd.apps.editor.wizard.cued import CuedStep
from emgd.calibration.muscles import muscle_of, muscles, placement, title_of
from emgd.i18n import translate as _

SHARED = ("envelope", "mains", "hold_ms")
"""A site's settings that come of the sensor or the client, not of the muscle."""
CHECKS = 3


class SecondMuscleStep(CuedStep):
    def __init__(self, session: Session) -> None:
        super().__init__(session, [])
        self.title, self.heading = _("Second muscle"), _("Add a second muscle")
        document, profile = self.document, self.document.profile
        self._before, self._first = document.text, dict(profile.sites)
        self.muscles = Choice(_("Which muscle"), lambda muscle: self._build())
        self.sides = Choice(_("Which side"), lambda side: self._build())
        self.jobs = Choice(_("What it does"), lambda job: self._set_job())
        self.sensors = Choice(_("Where it is plugged in"), lambda sensor: self._build())
        first = next(iter(profile.sites.values()), None)
        # The other side of the same limb, but the two sides of a face work together.
        parts = [used.part if (used := first and muscle_of(first)) else "", "forearm"]
        limbs = {muscle.part: muscle for muscle in muscles() if muscle.part not in ("forehead", "jaw")}
        self.muscles.offer(muscle_items(), next(limbs[part] for part in parts if part in limbs))
        self.sides.offer(side_items(), "right" if first and first.side == "left" else "left")
        jobs = [job for job in templates.jobs() if job.action.partition(".")[0] in profile.outputs]
        self.jobs.offer(
            [*((job.title, job) for job in jobs), (_("Nothing yet"), None)], next(iter(jobs), None)
        )
        taken = [document.table("devices", name) for name in profile.devices]
        places: list[tuple[str, Any]] = [
            (_("The same sensor") if len(taken) == 1 else name, name)
            for name in profile.devices
            if not profile.is_button(name)
        ]
        places += [
            (offer.label, offer)
            for offer in sensors.offers(session.registry)
            if offer.settings and not any(offer.settings.items() <= table.items() for table in taken)
        ]
        self.sensors.offer(places, None)
        self._where = Note()
        shares = {self.muscles: 4, self.sides: 3, self.jobs: 5, self.sensors: 3}
        fields = [(column(label(c.accessibleName(), "heading"), c), share) for c, share in shares.items()]
        self._form = panel(row(*fields))
        self.body.insertWidget(0, self._form)
        self.body.insertWidget(1, self._where)
        self.first = self.muscles

    @property
    def wanted(self) -> bool:
        return True

    def enter(self) -> None:
        self._build()

    def tick(self) -> None:
        super().tick()
        self._form.setEnabled(not self.busy)
        self._where.setVisible(not (self.busy or self.result.text()))
        monitor, profile = self.session.monitor, self.document.profile
        if monitor and len(monitor.signal.channels) < len(list(profile.sites_on(monitor.device))):
            self.start.setEnabled(False)
            text = _(
                "This sensor has no channel to spare. Give it a second one, or cancel, plug in another sensor and "
                "come back."
            )
            self._fault.say(text, "problem")

    def remarks(self) -> list[str]:
        run, text = (
            self._last,
            _("It also presses the {muscle}. Move the electrodes apart, or choose another."),
        )
        return [
            text.format(muscle=title_of(name, site).lower())
            for name, site in self._first.items()
            if run and site.device == self.device and run.score(site).missed < CHECKS
        ]

    def _build(self) -> None:
        """Afresh from the profile as it was, so that no earlier choice leaves anything behind."""
        document, muscle, side = self.document, self.muscles.value, self.sides.value
        document.replace(self._before)
        device = self._device()
        neighbours = [site for _name, site in document.profile.sites_on(device)]
        used = {channel for site in neighbours for channel in site.channels}
        channel = next(number for number in range(1, len(used) + 2) if number not in used)
        factory = document.profile.devices[device].factory
        if document.profile.devices[device].api >= 3 and factory.simulator_settings is not None:
            document.set(("devices", device), factory.initial_settings(channel))
        name = changes.free_name(document, "sites", f"{side}_{muscle.part}" if muscle else "second")
        first = document.table("sites", next(iter(self._first), ""))
        values = {key: first.get(key) for key in SHARED} | templates.settings_for(muscle)
        changes.add(document, "sites", name, {"device": device, "channel": channel, "side": side} | values)
        self._names, self.done = [name], set()
        self._bound: dict[str, Any] = {}
        self._set_job()
        self._clear()
        self.refresh()
        self._where.say(f"{placement(document.profile.sites[name]).sentence} {_('Then press Start.')}")

    def _device(self) -> str:
        """A new sensor is most likely of the first one's make, so it starts with that one's settings."""
        document, chosen = self.document, self.sensors.value
        if isinstance(chosen, str):
            return chosen
        name, first = changes.free_name(document, "devices", "sensor"), next(iter(document.table("devices")))
        changes.add(document, "devices", name, document.table("devices", first))
        changes.choose_sensor(document, name, chosen.plugin, chosen.settings)
        return name

    def _set_job(self) -> None:
        """It can be changed after the calibration, which it leaves alone."""
        document, job, event = self.document, self.jobs.value, f"{self.names[0]}.press"
        mode = changes.modes(document)[0]
        for output, values in self._bound.items():
            document.set(("outputs", output), values)
        self._bound = {}
        if event in changes.bindings(document, mode):
            changes.unbind(document, mode, event)
        if job:
            output, settings = job.action.partition(".")[0], job.settings or {}
            self._bound = {output: {key: document.table("outputs", output).get(key) for key in settings}}
            document.set(("outputs", output), settings)
            changes.bind(document, mode, event, {"action": job.action} | (job.arguments or {}))
