"""The voices that can be downloaded."""

from collections.abc import Iterator
from pathlib import Path

from emgd import EmgdError
from emgd import translate as _
from emgd.models import Helper, Model, ModelFile, hub_url
from emgd_piper.config import Config

_FREE = "public domain"
_CC0 = "CC0, but built on a voice that is licensed for research"
_CC_BY = "CC BY 4.0 (the SIWIS database), but built on a voice that is licensed for research"
_ENDINGS = (".onnx", ".onnx.json")
_LOADING_S = 120

# The size and MD5 of each file are those of the collection's own index, voices.json.
_VOICES = [
    ("en_US-john-medium", "English, American, a man", _FREE,
     (63531379, "70480857f21f2560f3a232722023b36d"), (4965, "f2d04611b498e14d394385d1ec8a2d2d")),
    ("en_US-ljspeech-medium", "English, American, a woman", _FREE,
     (63531379, "109d552e9dd78d92d1169a7edd6de38d"), (4972, "0668112b8b3ac5bb4b12c2b1a366776a")),
    ("en_GB-cori-medium", "English, British, a woman", _FREE,
     (63221984, "82937b3877db782440eecfe0b8cb204c"), (6354, "01fe92fbeb956e4dec8c996e213cb085")),
    ("en_GB-cori-high", "English, British, a woman; finer, and slow to start", _FREE,
     (114219352, "3474a80133d9a03e6870d2ac42c18806"), (4963, "0f7d42e77a99193006aa34a34442f5e0")),
    ("de_DE-thorsten-medium", "German, a man", _CC0,
     (63221984, "e2fe077168bfe802e951e717dfa85873"), (6455, "dac4f7530c978753aeb40f214245659f")),
    ("es_ES-davefx-medium", "Spanish, a man", _CC0,
     (63221984, "0e0aa6d60c4cf692f86c27ee31801e01"), (6175, "8e9cb5395dc87dea98b87406b407c963")),
    ("fr_FR-siwis-medium", "French, a woman", _CC_BY,
     (63221984, "bb8456dcd54ce8143ee62c19bf2d4b41"), (6369, "9b6d1fac88510aa90c0cfc5a74e224fe")),
]  # fmt: skip


def models() -> Iterator[Model]:
    for name, title, licence, *about in _VOICES:
        language = name.partition("_")[0]
        folder = f"{language}/{name.replace('-', '/')}"
        files = (
            ModelFile(
                name + ending, hub_url("rhasspy/piper-voices", f"{folder}/{name}{ending}"), size, f"md5:{md5}"
            )
            for ending, (size, md5) in zip(_ENDINGS, about, strict=True)
        )
        yield Model(name, "voice", title, licence, tuple(files), language)
    own = tuple(ModelFile("{name}" + ending) for ending in _ENDINGS)
    yield Model("piper", "voice", "A Piper voice from a folder", "as its maker states", own, prepare=_try_out)


def _try_out(folder: Path) -> None:
    """No checksum vouches for a voice from a folder, so it must show that it loads."""
    [model] = folder.glob("*.onnx")
    try:
        config = Config.read(model)
        helper = Helper("emgd_piper.synthesis", str(model))
        try:
            helper.ask((config.ids("a"), config.scales(1)), _LOADING_S)
        finally:
            helper.close()
    except EmgdError:
        cause = _("it is damaged, or no Piper voice that uses eSpeak's phonemes. Nothing was installed")
        raise EmgdError(
            cause, remedy=_("copy its .onnx and .onnx.json files again"), place=model.name
        ) from None
