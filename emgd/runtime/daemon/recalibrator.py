"""`daemon.recalibrate`: the cues, the wait for the verdict, and the change of calibration."""

import math
import threading
from dataclasses import dataclass

from emgd import dsp
from emgd.calibration.guide import CUES
from emgd.calibration.proof import ALL_CUES, CONTRACTIONS, Recalibration
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.plugin.output import CalibrationCue
from emgd.profile.edit import with_calibration
from emgd.profile.model import DAEMON, Binding, Profile
from emgd.runtime.daemon.adjusting import Adjuster
from emgd.runtime.dispatch.block import Block

SILENCE_S = 3.0
"""With no signal for so long, it is given up."""
JUDGING_S = 30.0
VERDICT_S = {"good": 3.0, "bad": 7.0}


@dataclass
class _Run:
    name: str
    profile: Profile
    recalibration: Recalibration
    left_s: float = SILENCE_S
    """Until it ends, if nothing more happens."""
    ended: bool = False


class Recalibrator(Adjuster):
    """Meanwhile the muscles work only what works during a pause, so the user can still call for help."""

    _current: _Run | None = None

    def on_action(self, binding: Binding, level: float | None) -> None:
        if (binding.output, binding.action) == (DAEMON, "recalibrate") and not self._current:
            self._engine.post(self._begin, binding.arguments["site"])
        elif self._current and binding.output == DAEMON and binding.action in ("call", "pause", "stand_down"):
            self._engine.post(self._end)

    def on_block(self, device: str, block: Block) -> None:
        run = self._current
        if not run or run.ended or run.recalibration.done or device != run.recalibration.site.device:
            return
        if block.gap or block.signal != run.recalibration.signal:
            self._conclude(run, _lost())
            return
        run.recalibration.add(block.samples)
        run.left_s = JUDGING_S if run.recalibration.done else SILENCE_S
        self._engine.cue = _cue(run)
        if run.recalibration.done:
            threading.Thread(target=self._judge, args=[run], name="recalibration", daemon=True).start()

    def on_tick(self, elapsed_s: float) -> None:
        if not (run := self._current):
            return
        run.left_s -= elapsed_s
        overtaken = self._engine.profile is not run.profile or self._engine.router.held_off
        if overtaken or (run.left_s <= 0 and run.ended):
            self._end()
        elif run.left_s <= 0:
            self._conclude(run, _lost())

    def _begin(self, site: str) -> None:
        engine = self._engine
        try:
            name = self._site(site)
            settings = engine.profile.sites[name]
            if not (pipeline := engine.pipelines.get(settings.device)):
                raise _lost()
        except EmgdError as error:
            engine.notify(_("Cannot recalibrate: {error}", error=error))
            return
        self._current = run = _Run(name, engine.profile, Recalibration(settings, pipeline.signal))
        engine.cue = _cue(run)
        engine.dispatcher.cue_muscles(True)

    def _judge(self, run: _Run) -> None:
        """In a thread of its own."""
        try:
            self._engine.post(self._conclude, run, run.recalibration.result())
        except Exception as error:
            self._engine.post(self._conclude, run, error)

    def _conclude(self, run: _Run, outcome: dsp.Calibration | Exception) -> None:
        engine = self._engine
        if run is not self._current or run.ended or engine.profile is not run.profile:
            return
        try:
            if isinstance(outcome, Exception):
                raise EmgdError(describe(outcome))
            self._run(with_calibration(run.profile.text, run.name, outcome))
        except EmgdError as error:
            text = _("The old calibration stays: {error}", error=error)
            engine.cue = CalibrationCue("bad", text, 0, 0, CONTRACTIONS)
        else:
            self._save(run.profile)
            text = _("Recalibrated")
            engine.cue = CalibrationCue("good", text, 0, CONTRACTIONS, CONTRACTIONS)
        run.profile, run.ended, run.left_s = engine.profile, True, VERDICT_S[engine.cue.kind]
        engine.notify(text)

    def _end(self) -> None:
        self._current = self._engine.cue = None
        self._engine.dispatcher.cue_muscles(False)


def _cue(run: _Run) -> CalibrationCue:
    step, left = run.recalibration.step, math.ceil(run.recalibration.left_s)
    kind, proving = ALL_CUES[step].kind, step >= len(CUES)
    asked = sum(cue.kind == "tense" for cue in ALL_CUES[: step + 1])
    if run.recalibration.done:
        return CalibrationCue("wait", _("One moment…"), 0, asked, CONTRACTIONS)
    if kind == "tense":
        text = _("Tense") if len(run.profile.sites) == 1 else _("Tense: {site}", site=run.name)
        return CalibrationCue("tense", text, 0 if proving else left, asked, CONTRACTIONS)
    if kind == "ready" and not asked:
        return CalibrationCue(
            "ready", _("Get ready to tense, as gently as you choose keys"), left, 0, CONTRACTIONS
        )
    # The proof gives no countdown, or a press that came early would count against it.
    return CalibrationCue("rest", _("Relax"), left * (kind == "ready"), asked, CONTRACTIONS)


def _lost() -> EmgdError:
    return EmgdError(_("the signal was lost"), remedy=_("check the sensor"))
