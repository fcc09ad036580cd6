"""The JSON file beside a Piper model."""

import json
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from emgd import EmgdError, read_text
from emgd import translate as _


@dataclass(frozen=True)
class Config:
    rate: int
    espeak_voice: str
    phoneme_ids: dict[str, list[int]]
    noise: float
    length: float
    noise_width: float

    @classmethod
    def read(cls, model: Path) -> "Config":
        path = model.with_name(f"{model.name}.json")
        try:
            about = json.loads(read_text(path))
            usual = about.get("inference", {})
            config = cls(
                int(about["audio"]["sample_rate"]),
                about["espeak"]["voice"],
                {phoneme: list(map(int, ids)) for phoneme, ids in about["phoneme_id_map"].items()},
                float(usual.get("noise_scale", 0.667)),
                float(usual.get("length_scale", 1)),
                float(usual.get("noise_w", 0.8)),
            )
            espeak = about.get("phoneme_type", "espeak").lower().endswith("espeak")
            if (
                espeak
                and re.fullmatch(r"\w[\w-]*", config.espeak_voice)
                and config.ids("")
                and 4000 < config.rate < 200_000
            ):
                return config
        except (ValueError, LookupError, TypeError, AttributeError):
            pass
        raise EmgdError(_("it is damaged"), remedy=_("remove the voice, and get it again"), place=path)

    @property
    def language(self) -> str:
        return self.espeak_voice.partition("-")[0]

    def ids(self, phonemes: str) -> list[int]:
        """As the models were trained: a start, a gap after each phoneme, and an end. Unknown ones are dropped."""
        known = [each for each in unicodedata.normalize("NFD", phonemes) if each in self.phoneme_ids]
        return [number for each in "_".join(["^", *known, "$"]) for number in self.phoneme_ids[each]]

    def scales(self, speed: float) -> tuple[float, float, float]:
        return self.noise, self.length / speed, self.noise_width
