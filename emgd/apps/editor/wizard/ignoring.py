"""Recording what must be ignored, and making the site deaf to it."""

from concurrent.futures import Future
from functools import partial

import numpy as np

from emgd.apps.editor.model.quality import Verdict
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import (
    Choice,
    Note,
    button,
    caption,
    check_box,
    column,
    label,
    panel,
    row,
)
from emgd.apps.editor.widgets.plots import SignalPlot
from emgd.apps.editor.widgets.screen import in_background
from emgd.apps.editor.wizard.cued import CuedStep
from emgd.apps.editor.wizard.flow import Step, offer_sites
from emgd.calibration.ignoring import Adjustment, adjust_to_ignore
from emgd.errors import describe
from emgd.i18n import translate as _
from emgd.plugin.device import Samples
from emgd.ui.cue import Cue

EACH_S = 6.0


class IgnoreStep(Step):
    def __init__(self, session: Session, calibration: CuedStep) -> None:
        super().__init__(session)
        self.title, self.heading = _("Ignore"), _("What must be ignored? (optional)")
        self._calibration = calibration
        self._blocks: list[Samples] | None = None
        self._adjustment: Future[Adjustment] | None = None
        self._sites = Choice(_("Muscle"), lambda name: self.leave())
        self.cue, self.result, self._plot = Cue(), Note(), SignalPlot(_("The sensor's signal"))
        self.start = button(_("Record"), self._start_or_stop, primary=True)
        self._advice = label()
        # Many clients cannot swallow or cough safely, so those two are cued only if they are asked for.
        doings = {
            _("Talk, or try to"): True,
            _("Shift about, or be moved"): True,
            _("Smile and yawn"): False,
            _("Cough, and breathe deeply"): False,
            _("Chew and swallow"): False,
        }
        self.doings = {text: check_box(text) for text in doings}
        for text, box in self.doings.items():
            box.setChecked(doings[text])
        care = label(_("Tick swallowing only if it is safe for this client. Give no food or drink."), "help")
        self._choices = panel(column(*self.doings.values(), care, None), 240)
        stage = column((self.cue, 3), (self._plot, 2))
        self.setLayout(
            column(
                row(self._sites, self.start, (self._advice, 1)),
                (row(self._choices, (stage, 1)), 1),
                self.result,
            )
        )
        self.first = self.start

    @property
    def wanted(self) -> bool:
        return self._calibration.wanted

    @property
    def device(self) -> str | None:
        site = self.document.profile.sites.get(self._sites.value)
        return site.device if site else None

    @property
    def ready(self) -> bool:
        return self._blocks is None and not self._adjustment

    @property
    def _ticked(self) -> list[str]:
        return [text for text, box in self.doings.items() if box.isChecked()]

    def refresh(self) -> None:
        advice = _(
            "Tick what the client does every day, and press Record. They then do each for a few seconds, and never "
            "tense on purpose. Press {button} to skip this."
        )
        self._advice.setText(advice.format(button=self.onward))
        offer_sites(
            self._sites,
            self.document,
            [name for name in self._calibration.names if name in self._calibration.done],
        )
        self._sites.setVisible(self._sites.count() > 1)

    def tick(self) -> None:
        self._plot.follow(self.session.monitor)
        self._choices.setEnabled(self._blocks is None)
        self.start.setEnabled(bool(self._ticked))
        if self._blocks is not None:
            self._record(self._blocks)
            return
        self.cue.say(
            _("Done") if self.result.text() and not self._adjustment else _("Press Record when ready")
        )
        if self._adjustment and self._adjustment.done():
            adjustment, self._adjustment = self._adjustment, None
            if error := adjustment.exception():
                self.result.say(describe(error), "problem")
            else:
                self.document.set(("sites", self._sites.value), adjustment.result().values)
                self.result.give(_verdict(adjustment.result()))

    def leave(self) -> None:
        self._adjustment = None
        self._stop()

    def _record(self, blocks: list[Samples]) -> None:
        session, guide = self.session, self._calibration.guides[self._sites.value]
        if session.broke(guide.signal):
            self._stop()
            self.result.say(_("The signal broke off. Check the cable, and start again."), "problem")
            return
        blocks += [block.samples for block in session.blocks]
        doings = self._ticked
        done = sum(map(len, blocks)) / guide.signal.rate / (EACH_S * self._calibration.pace.value)
        if done < len(doings):
            self.cue.say(doings[int(done)], done / len(doings))
            return
        self._stop()
        self.result.say(_("Working it out…"))
        site = self.document.profile.sites[self._sites.value]
        self._adjustment = in_background(partial(adjust_to_ignore, site, guide, np.concatenate(blocks)))

    def _start_or_stop(self) -> None:
        if self._blocks is not None:
            self._stop()
        elif self.session.monitor and self.ready:
            self.session.link.hold(True)
            self._blocks = []
            self.result.say(None)
            caption(self.start, _("Stop"))

    def _stop(self) -> None:
        if self._blocks is not None:
            self._blocks = None
            self.session.link.hold(False)
            caption(self.start, _("Record"))


def _verdict(found: Adjustment) -> Verdict:
    figures = {"before": found.before, "after": found.after, "ms": round(1000 * found.delay_s)}
    if not found.before:
        return Verdict("good", _("None of that made a press, so nothing was changed."))
    remedy = _("Move the electrodes, try another muscle, or pause emgd at such times.")
    if not found.values:
        text = _(
            "False presses in that recording: {before}. Ignoring them would lose real "
            "contractions, so nothing was changed."
        )
        return Verdict("warning", f"{text.format(**figures)} {remedy}")
    text = _(
        "False presses in that recording: {before} before, {after} now. It was made less sensitive; the "
        "calibrating contractions still press, about {ms} ms later."
    ).format(**figures)
    if found.after:
        return Verdict("warning", " ".join([text, _("The rest is too like a real contraction."), remedy]))
    return Verdict("good", text)
