"""Holding back edges and timed events while the signal behind them is in doubt."""

from dataclasses import replace

import numpy as np

from emgd.dsp.artefact_check import ArtefactCheck
from emgd.dsp.contractions import Contractions
from emgd.dsp.detector import Edge
from emgd.dsp.events import SiteEvent
from emgd.dsp.sample_buffer import SampleBuffer

BRIEF_S = 0.04  # a doubt that clears this soon was only the first spike of a contraction
PROOF_S = 0.25  # after a longer one, the muscle must stay tense until a glitch would have rung out
PATIENCE_S = 0.3  # a doubt that lasts this long ends the contraction


class Gate:
    """Passes a detector's edges to `Contractions` at once, unless `ArtefactCheck` doubts them."""

    def __init__(
        self,
        buffer: SampleBuffer,
        artefact_check: ArtefactCheck,
        contractions: Contractions,
        rate: float,
        hop: int,
    ) -> None:
        self._buffer, self._artefact_check, self._contractions = buffer, artefact_check, contractions
        self._rate, self._hop = rate, hop
        self._withheld: Edge | None = None
        self._before = np.empty(0)
        self._first_doubt: int | None = None
        self._last_doubt = self._look_at = 0

    @property
    def due(self) -> float:
        """The sample at which `expire` must next be called."""
        return self._look_at if self._withheld else max(self._contractions.due, self._look_at)

    def take(self, edge: Edge) -> list[SiteEvent]:
        if withheld := self._withheld:
            # A doubted press that is over was no contraction, and a doubted release was no relaxing.
            self._withheld = self._first_doubt = None
            return [] if withheld.pressed else self._contractions.abandon(edge.sample)
        if edge.pressed:
            self._artefact_check.note_rest(self._earlier(edge.sample))
        elif not self._contractions.tense:
            return []
        elif edge.forced:
            return self.abandon(edge.sample)
        if self._doubts(edge.sample, edge.pressed):
            self._withheld = edge
            return []
        self._first_doubt = None
        return self._contractions.take(edge)

    def expire(self, sample: int) -> list[SiteEvent]:
        """Look again at a withheld edge, or act on a timer."""
        edge = self._withheld
        if edge and edge.pressed and self._contractions.due <= sample:
            return self._contractions.expire(sample)
        if (edge or self._contractions.tense) and self._doubts(sample, not edge or edge.pressed):
            return self.abandon(sample) if self._doubted_for() >= PATIENCE_S else []
        lasting = edge and edge.pressed and self._doubted_for() > BRIEF_S
        if lasting and sample - self._last_doubt < PROOF_S * self._rate:
            self._look_at = sample + self._hop
            return []
        self._withheld = self._first_doubt = None
        if edge:
            return self._contractions.take(replace(edge, sample=sample))
        return self._contractions.expire(sample)

    def abandon(self, sample: int) -> list[SiteEvent]:
        """Drop what is withheld, and let go of what is held."""
        self._withheld = self._first_doubt = None
        return self._contractions.abandon(sample)

    def catch_up(self, sample: int) -> None:
        """Date whatever fell due during a fault no earlier than `sample`."""
        self._look_at = sample

    def _earlier(self, sample: int) -> np.ndarray:
        span = self._artefact_check.span
        return self._buffer.before(sample + 1 - span, span)

    def _doubts(self, sample: int, pressed: bool) -> bool:
        if self._first_doubt is None:
            self._before = self._earlier(sample)  # kept while in doubt, or the fault would become the norm
        recent = self._buffer.before(sample + 1, self._artefact_check.span)
        if not self._artefact_check.doubts(self._before, recent, pressed):
            return False
        if self._first_doubt is None:
            self._first_doubt = sample
        self._last_doubt, self._look_at = sample, sample + self._hop
        return True

    def _doubted_for(self) -> float:
        """Seconds from the first doubt to the latest."""
        return 0.0 if self._first_doubt is None else (self._last_doubt - self._first_doubt) / self._rate
