"""What `emgd models get english` fetches."""

from pathlib import Path

from emgd import translate as _
from emgd.models import Model, ModelFile, hub_url

NAME = "english"
_FILES = {
    "config.json": (704, "1d556eab73b69c7f11f64c557a2f9c6f440bd4c6b89bb2584a6b498c92603843"),
    "tokenizer.json": (2_104_556, "9ca9acddb6525a194ec8ac7a87f24fbba7232a9a15ffa1af0c1224fcd888e47c"),
    "model.safetensors": (269_060_552, "80521b40281d6ce74e35c9282c22539e75aa0ac8578892b2a59955ef78d55da1"),
}


def model() -> Model:
    files = tuple(
        ModelFile(name, hub_url("HuggingFaceTB/SmolLM2-135M", name), size, f"sha256:{digest}")
        for name, (size, digest) in _FILES.items()
    )
    title = _("Better suggestions in English (SmolLM2-135M)")
    return Model(NAME, "prediction", title, "Apache-2.0", files, "en", _prepare)


def _prepare(folder: Path) -> None:
    from emgd_english.neural.convert import convert

    convert(folder)
