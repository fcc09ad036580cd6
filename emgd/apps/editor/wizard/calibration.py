"""What calibrating by cues and from a recording share."""

from collections.abc import Callable
from concurrent.futures import Future

from emgd.apps.editor.model import changes
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Choice, Listing, Note, button, caption, column, label, panel
from emgd.apps.editor.widgets.screen import in_background
from emgd.apps.editor.wizard.flow import Step, offer_sites
from emgd.calibration import candidates as found
from emgd.calibration.candidates import Candidate, Stretches
from emgd.calibration.muscles import title_of
from emgd.calibration.recognition import NO_MUSCLE, in_words
from emgd.errors import describe
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.profile.site import SiteSettings

CLEAR_DB = 12.0
"""A contraction four times the size of rest."""


class Calibrating(Step):
    """The choice of site, the ranking of channels, and the result."""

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
        self.sites = Choice(_("Muscle"), lambda name: self.turn_to(name))
        self.sites.setMinimumContentsLength(16)
        self.result = Note()
        self.channels = Listing(_("Channels, the best first"), self._take)
        self.ranking = panel(column(label(_("Channels, the best first"), "heading"), self.channels), 280)
        self.ranking.hide()
        self.anyway = button(_("Use it all the same"), lambda: self._take(self.channels.value, insist=True))
        self.another = button("", lambda: self.turn_to(self._left[0]), primary=True)
        self._clear()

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

    @property
    def unsaved(self) -> str | None:
        return _("The new calibration is not saved.") if self.done else None

    @property
    def _left(self) -> list[str]:
        return [name for name in self.names if name not in self.done]

    def turn_to(self, name: str) -> None:
        self.leave()
        self._clear()
        self.sites.setCurrentIndex(self.names.index(name))
        self.refresh()

    def refresh(self) -> None:
        # What was measured with another template or sensor counts no longer.
        if (source := (self.document, self.document.profile.devices)) != self._seen:
            self._seen, self.done, self._takes = source, set(), {}
            self._clear()
        offer_sites(self.sites, self.document, self.names)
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
        self.anyway.hide()

    def _clear(self) -> None:
        for widget in (self.ranking, self.anyway, self.another):
            widget.hide()
        self.result.say(None)

    def remarks(self) -> list[str]:
        """Further warnings about the site that has just been calibrated."""
        return []

    def analyse(
        self, signal: Signal, stretches: Stretches, rank: Callable[[SiteSettings], list[Candidate]]
    ) -> None:
        site = self.document.profile.sites[self.sites.value]
        self.result.say(_("Working it out…"))
        self._analysed = site, signal, stretches
        self._ranking = in_background(lambda: rank(site))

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
            if not fitting:
                text = _("Every channel of this sensor is another muscle's. Use a sensor with more channels.")
                self.result.say(text, "problem")
                return
        self.channels.offer([(_line(each), each) for each in candidates], (fitting or candidates)[0])
        self.ranking.setVisible(len(candidates) > 1)
        self.ranking.setEnabled(True)
        self._take(self.channels.value)

    def _take(self, candidate: Candidate, *, insist: bool = False) -> None:
        name = self.sites.value
        self.anyway.setVisible(bool(candidate.doubt) and not insist)
        assert self._analysed
        site, signal, stretches = self._analysed
        if candidate.refusal:
            reason = str(found.with_advice(candidate.refusal, candidate, signal)).rstrip(".")
            self.result.say(_("That did not work: {reason}.", reason=reason), "problem")
            return
        if candidate.doubt and not insist:
            self.result.say(_("That did not work: {reason}.", reason=candidate.doubt), "problem")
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
            *(warnings := found.warnings(candidate, signal) + self.remarks()),
        ]
        if candidate.doubt:
            words[0], clear = (
                _("Calibrated, but it failed its check. Try it well before anyone relies on it."),
                False,
            )
        self.another.setVisible(bool(self._left))
        for other in self._left[:1]:
            title = title_of(other, self.document.profile.sites[other]).lower()
            caption(self.another, _("Now the {muscle}", muscle=title))
        words[0] = words[0].format(db=round(candidate.separation_db))
        text = " ".join(filter(None, words)).replace("`", "'")
        self.result.say(text, "good" if clear and not warnings else "warning")


def _line(candidate: Candidate) -> str:
    channel = candidate.channel
    if candidate.kind and candidate.kind in NO_MUSCLE:
        return _("Channel {channel}: {kind}", channel=channel, kind=in_words(candidate.kind))
    if not candidate.calibration:
        return _("Channel {channel}: will not do", channel=channel)
    if candidate.doubt:
        return _("Channel {channel}: does not follow the cues", channel=channel)
    return _("Channel {channel}: {db} dB above rest", channel=channel, db=round(candidate.separation_db))
