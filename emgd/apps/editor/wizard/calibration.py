"""Calibrating, by cues or from two stretches of a recording."""

from concurrent.futures import Future

from emgd.apps.editor.model import changes
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Choice, Listing, Note, button, caption, column, label, panel, row
from emgd.apps.editor.widgets.cue import Cue
from emgd.apps.editor.widgets.plots import SignalPlot
from emgd.apps.editor.widgets.screen import in_background
from emgd.apps.editor.wizard.flow import Step
from emgd.calibration import candidates as found
from emgd.calibration.candidates import Candidate, Stretches, rank
from emgd.calibration.guide import CUES, Guide
from emgd.calibration.recognition import NO_MUSCLE, in_words
from emgd.errors import describe
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.profile.site import SiteSettings

CLEAR_DB = 12.0
"""A contraction four times the size of rest."""


class Calibrating(Step):
    """What both ways share: the choice of site, the ranking of channels, and the result."""

    def __init__(self, session: Session, names: list[str] | None) -> None:
        """With `names`, those sites are calibrated again, and stay on their channels unless told otherwise."""
        super().__init__(session)
        self.title = _("Calibrate")
        self._names = names
        self.done: set[str] = set()
        self._seen: object = None
        self._takes: dict[str, tuple[Samples, Samples]] = {}
        self._analysed: tuple[SiteSettings, Signal, Stretches] | None = None
        self._own: Candidate | None = None
        self._ranking: Future[list[Candidate]] | None = None
        self.sites = Choice(_("Site"), lambda name: self.leave())
        self.result = Note()
        self.channels = Listing(_("Channels, the best first"), self._take)
        self.ranking = panel(column(label(_("Channels, the best first"), "heading"), self.channels), 280)
        self.ranking.hide()

    @property
    def names(self) -> list[str]:
        muscles = filter(self.document.profile.is_muscle, self.document.profile.sites)
        return [name for name in muscles if self._names is None or name in self._names]

    @property
    def wanted(self) -> bool:
        return bool(self.names)

    @property
    def device(self) -> str | None:
        site = self.document.profile.sites.get(self.sites.value)
        return site.device if site else None

    @property
    def busy(self) -> bool:
        return bool(self._ranking)

    @property
    def ready(self) -> bool:
        return bool(self.done) and not self.busy and not set(self.names) & set(self.document.uncalibrated)

    def refresh(self) -> None:
        # What was measured with another template or sensor counts no longer.
        if (source := (self.document, self.document.profile.devices)) != self._seen:
            self._seen, self.done, self._takes = source, set(), {}
            self.result.say(None)
            self.ranking.hide()
        self.sites.offer_names(self.names)
        self.sites.setVisible(len(self.names) > 1)

    def tick(self) -> None:
        if self._ranking and self._ranking.done():
            ranking, self._ranking = self._ranking, None
            if error := ranking.exception():
                self.result.say(describe(error), "problem")
            else:
                self._offer(ranking.result())

    def leave(self) -> None:
        self._ranking = None
        self.ranking.setEnabled(False)

    def analyse(self, signal: Signal, stretches: Stretches, after: Samples | None = None) -> None:
        site = self.document.profile.sites[self.sites.value]
        self.result.say(_("Working it out…"))
        self._analysed = site, signal, stretches
        self._ranking = in_background(lambda: rank(site, signal, stretches, after))

    def _offer(self, candidates: list[Candidate]) -> None:
        assert self._analysed
        profile, name, (site, signal, __) = self.document.profile, self.sites.value, self._analysed
        own = self._own = next((each for each in candidates if each.site.channel == site.channel), None)
        if own and own.kind in NO_MUSCLE:
            fitting = [found.replacement(own, candidates, name, profile, signal) or own]
        elif found.is_wired(site, profile) or (self._names is not None and site.calibration):
            fitting = [own] if own else []
        else:
            fitting = [each for each in candidates if not found.is_taken(each, name, profile, signal)]
        self.channels.offer([(_line(each), each) for each in candidates], (fitting or candidates)[0])
        self.ranking.setVisible(len(candidates) > 1)
        self.ranking.setEnabled(True)
        self._take(self.channels.value)

    def _take(self, candidate: Candidate) -> None:
        name = self.sites.value
        assert self._analysed
        site, signal, stretches = self._analysed
        if candidate.refusal:
            reason = str(found.with_advice(candidate.refusal, candidate, signal)).rstrip(".")
            self.result.say(_("That did not work: {reason}.", reason=reason), "problem")
            return
        self._takes[name] = stretches(candidate.site)
        changes.calibrate(self.document, name, candidate, self._takes, signal)
        self.done.add(name)
        clear = candidate.separation_db >= CLEAR_DB
        words = [
            _("Calibrated. The contraction stands well clear of rest ({db} dB).")
            if clear
            else _(
                "Calibrated, but the contraction is faint ({db} dB). Moving the electrodes a little may help."
            ),
            *found.changes(site, self._own, candidate),
            *(warnings := found.warnings(candidate, signal)),
            _("Now choose the next site above.") if set(self.names) - self.done else "",
        ]
        words[0] = words[0].format(db=round(candidate.separation_db))
        text = " ".join(filter(None, words)).replace("`", "'")
        self.result.say(text, "good" if clear and not warnings else "warning")


class CuedStep(Calibrating):
    def __init__(self, session: Session, names: list[str] | None = None) -> None:
        super().__init__(session, names)
        self.heading = _("Calibrate: a rest, then three easy contractions")
        self.guides: dict[str, Guide] = {}
        """What each site was calibrated from."""
        self._guide: Guide | None = None
        self._fault = Note()
        self.cue, self._plot = Cue(), SignalPlot(_("The sensor's signal"))
        self.start = button(_("Start"), self._start_or_stop, primary=True)
        advice = label(
            _("About 20 seconds. Tense as you would all day long: comfortably, never as hard as you can.")
        )
        self.setLayout(
            column(
                row(self.sites, self.start, (advice, 1)),
                (row((column((self.cue, 3), (self._plot, 2)), 1), self.ranking), 1),
                self._fault,
                self.result,
            )
        )
        self.setFocusProxy(self.start)

    @property
    def busy(self) -> bool:
        return bool(self._guide) or super().busy

    def tick(self) -> None:
        super().tick()
        session, guide = self.session, self._guide
        self._plot.follow(session.monitor)
        self._fault.say(session.fault, "problem")
        if not guide:
            waiting = (
                _("Press Start when ready")
                if session.monitor and not session.fault
                else _("Waiting for the sensor…")
            )
            done = self.sites.value in self.done
            self.cue.say(_("Done") if done else waiting, float(done))
        elif session.monitor and session.monitor.signal.rate != guide.signal.rate:
            self._guide = Guide(session.monitor.signal)  # the true rate has just been measured
        elif session.broke(guide.signal):
            self._stop()
            self.result.say(_("The signal broke off. Check the cable, and start again."), "problem")
        else:
            self._lead(guide)

    def leave(self) -> None:
        super().leave()
        self._stop()

    def _lead(self, guide: Guide) -> None:
        for block in self.session.blocks:
            guide.add(block.samples)
        cue = CUES[guide.step]
        paired = any(self.sites.value in pair.sites for pair in self.document.profile.pairs.values())
        words = {
            "settle": _("Relax"),
            "rest": _("Rest: keep loose and still"),
            "ready": _("Relax, and get ready: {seconds}", seconds=int(guide.left_s) + 1),
            "tense": _("Tense this side alone") if paired else _("Tense, and hold"),
        }
        done_s = sum(each.seconds for each in CUES[: guide.step + 1]) - guide.left_s
        self.cue.say(words[cue.kind], done_s / sum(each.seconds for each in CUES), lit=cue.kind == "tense")
        self.session.tense(cue.kind == "tense", self.sites.value)
        if guide.done:
            self._stop()
            self.guides[self.sites.value] = guide
            self.analyse(guide.signal, guide.stretches, guide.after)

    def _start_or_stop(self) -> None:
        if self._guide:
            self._stop()
        elif self.session.monitor and not self.busy:
            self.session.link.hold(True)
            self.session.tense(False)
            self._guide = Guide(self.session.monitor.signal)
            self.result.say(None)
            self.ranking.hide()
            caption(self.start, _("Stop"))

    def _stop(self) -> None:
        if self._guide:
            self._guide = None
            self.session.tense(False)
            self.session.link.hold(False)
            caption(self.start, _("Start again"))


def _line(candidate: Candidate) -> str:
    channel = candidate.channel
    if candidate.kind and candidate.kind in NO_MUSCLE:
        return _("Channel {channel}: {kind}", channel=channel, kind=in_words(candidate.kind))
    if not candidate.calibration:
        return _("Channel {channel}: will not do", channel=channel)
    return _("Channel {channel}: {db} dB above rest", channel=channel, db=round(candidate.separation_db))
