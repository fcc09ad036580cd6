"""All that the editor's screens share: the document, the signal being watched, and the daemon."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from emgd.apps.editor.model import wording
from emgd.apps.editor.model.document import Document, ParsedText
from emgd.apps.editor.model.link import Link
from emgd.apps.editor.model.monitor import Monitor
from emgd.apps.editor.model.probes import Probes
from emgd.apps.editor.model.quality import Verdict, judge
from emgd.apps.editor.model.streams import LiveStream, Opener, Playback, Stream
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Device, Signal
from emgd.plugin.registry import Registry
from emgd.profile.model import Part
from emgd.profile.persons import named_in
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.router import Routed
from emgd.system.folders import profiles_folder
from emgd.system.person import Person

EFFORT = 0.5
JUDGE_S = 0.5


class Session:
    def __init__(self, registry: Registry, opener: Opener = LiveStream) -> None:
        self.registry, self.link, self._probes = registry, Link(), Probes(registry)
        self.page_for: Callable[[str], str] = lambda interpreter: ""
        """The title of the page on which that one is trained or calibrated, if it has one."""
        self.document = self.blank()
        """A blank one stands in while no profile is open."""
        self.client = Person()
        """Whom a new profile is for."""
        self.recording: Playback | None = None
        """It stands in for whichever device is watched."""
        self.recorded: Path | None = None
        """The file that was last recorded into."""
        self.trial: dict[str, Any] = {}
        """Settings being tried on the watched device, over the document's."""
        self.part: Part[Device] | None = None
        self.monitor: Monitor | None = None
        """None until samples come."""
        self.settled = False
        """The monitor's rate is the true one, so that a recording or a calibration may begin."""
        self.blocks: list[Block] = []
        """Those of the last tick."""
        self.events: list[Routed] = []
        self._opener = opener
        self._learned: dict[str, tuple[Part[Device], Signal | None, str | None]] = {}
        self._watching: object = None
        self._stream: Stream | None = None
        self._tense: bool | None = None
        self._judged: tuple[object, Verdict] = None, Verdict("plain", "")

    def blank(self) -> Document:
        return Document(profiles_folder() / ".none", "", self.registry, saved="")

    @property
    def has_profile(self) -> bool:
        return bool(self.document.text) or self.document.path.exists()

    @property
    def person(self) -> Person:
        """The user of the open profile, or the chosen client while none is open."""
        return named_in(self.document.text, self.document.path) if self.has_profile else self.client

    @property
    def probed(self) -> dict[str, str]:
        """By output of the running profile, the troubles that its status does not know."""
        return self._probes.troubles((self.link.status or {}).get("profile_file"))

    def explain(self, error: EmgdError, part: str = "") -> str:
        """With a page in place of the command that mends it. `part` is whose it is, if the reader knows that."""
        remedy, owner = error.remedy, part or error.place
        if error.command and (page := self.page_for(owner)):
            remedy = _("do that on the page {page}", page=page)
        place = "" if error.place == part else wording.title_at(self.document, error.place)
        return str(EmgdError(error.cause, remedy=remedy, place=place, line=error.line))

    @property
    def signals(self) -> dict[str, Signal]:
        """By device, for those that have been seen to send with the settings that they now have."""
        devices = self.document.profile.devices
        return {
            n: signal for n, (part, signal, __) in self._learned.items() if signal and devices.get(n) == part
        }

    @property
    def fault(self) -> str | None:
        return self._stream.fault if self._stream else None

    @property
    def waiting(self) -> bool:
        """The port is open, and `fault` says what is awaited."""
        return isinstance(self._stream, LiveStream) and self._stream.waiting

    @property
    def simulated(self) -> bool:
        return not self.recording and bool(
            self.part and self.part.api >= 3 and self.part.factory.simulator_settings is not None
        )

    def broke(self, signal: Signal) -> bool:
        """Whether the last tick spoils an unbroken stretch of this signal."""
        return bool(self.fault) or any(block.gap or block.signal != signal for block in self.blocks)

    def verdict(self) -> Verdict:
        """On the watched signal, in plain words."""
        if self.waiting:
            return Verdict("warning", self.fault or "")
        if fault := self.fault:
            return Verdict("problem", _("No signal: {reason}", reason=fault))
        if not (monitor := self.monitor):
            return Verdict(
                "plain",
                _("Waiting for the sensor…")
                if self.part
                else _("Choose a sensor, and fill in its settings."),
            )
        if self.document.profile.is_button(monitor.device):  # flat is its healthy state
            down = monitor.samples[-1:].sum() > 0
            return Verdict(
                "good", _("The button is down.") if down else _("The button is up. Press it to try it.")
            )
        if self._judged[0] != (moment := (monitor, monitor.t // JUDGE_S)):
            envelope = any(site.envelope for _name, site in self.document.profile.sites_on(monitor.device))
            self._judged = moment, judge(monitor.samples, monitor.signal, envelope)
        return self._judged[1]

    def obstacle(self) -> str | None:
        """Why the document would be of no use to its user, as far as is known."""
        document, profile = self.document, self.document.profile
        if problem := wording.problem_of(document):
            return problem
        if document.needs_setup:
            return _("No muscle is calibrated.")
        if not any(profile.bindings(mode) for mode in profile.modes):
            return _("The muscles would do nothing. Add a line under What muscles do.")
        saved = ParsedText(document.saved or "", document.path, self.registry).profile
        for name, (part, signal, fault) in self._learned.items():
            if part != profile.devices.get(name):
                continue
            if fault and part != saved.devices.get(name):  # with the old settings, it is only unplugged
                return _("No signal: {reason}", reason=fault)
            try:
                for _name, site in profile.sites_on(name):
                    if signal:
                        site.build(signal)
            except EmgdError as error:
                return str(error)
        return None

    def tense(self, tense: bool, site: str | None = None) -> None:
        """Have the simulator, if that is what is watched, contract or relax this site's muscle."""
        if self.simulated and self._stream and tense != self._tense:
            self._tense, settings = tense, self.document.profile.sites.get(site or "")
            channel = settings.channels[0] if settings and tense else None
            where = {"channel": channel} if isinstance(channel, int) else {}
            self._stream.tell({"effort": EFFORT if tense else 0.0} | where)

    def tick(self, device: str | None) -> None:
        """Take in what has come from this device. With None, the sensor is given back."""
        if self.link.starting and not self.recording:
            device = None  # or emgd would begin by warning that another program has its sensor
        profile = self.document.profile
        part = profile.devices.get(device or "")
        if part and self.trial:
            part = replace(part, settings=part.settings.model_copy(update=self.trial))
        watching = (device, self.recording) if self.recording else (part, self.document.path.parent)
        if watching != self._watching:
            self.reconnect()
            self._watching, self.part = watching, part
            if device:
                self._stream = self.recording or (
                    self._opener(part, self.document.path.parent) if part else None
                )
        blocks = self._stream.poll() if self._stream else []
        self.blocks, self.events = [block for block in blocks if block.signal == blocks[-1].signal], []
        if device and blocks and not (self.monitor and self.monitor.signal == blocks[-1].signal):
            self.monitor = Monitor(device, blocks[-1].signal)
        if heard := [block for block in self.blocks if not block.gap]:
            self.settled = heard[-1].settled
        if self.monitor:
            self.monitor.adopt(profile)
            self.events = self.monitor.add(self.blocks) if self.blocks else []
        if part and not (self.recording or self.trial):
            self._learned[part.name] = (part, self.monitor.signal if self.monitor else None, self.fault)

    def tell(self, message: dict[str, Any]) -> None:
        """A message for the watched device."""
        if self._stream:
            self._stream.tell(message)

    def reconnect(self) -> None:
        """Drop the stream. The next tick opens it again."""
        if self._stream:
            self._stream.close()
        self._stream = self._watching = self.monitor = self._tense = None
        self.settled = False

    def close(self) -> None:
        self.reconnect()
        self.link.close()
