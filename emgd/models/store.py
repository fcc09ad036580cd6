"""The installed models. Each is a folder, which takes its name only when all of it is there and checked."""

import hashlib
import json
import os
import shutil
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from emgd.errors import EmgdError, describe, suggest
from emgd.i18n import translate as _
from emgd.models.model import NAME, Model, ModelFile, is_pattern
from emgd.system.files import move, write_atomically, write_remedy
from emgd.system.folders import data_folder

VERSION = 1
MANIFEST = "emgd-model.json"
_DESCRIBED = ("kind", "title", "licence", "language")
PATIENCE_S = 60.0
"""How long a download may stand still."""
_BLOCK = 1 << 18

Progress = Callable[[int, int], None]


def installed(name: str) -> Path | None:
    """The folder of this model, if it is installed. It is a quick look."""
    folder = data_folder("models") / name
    return folder if NAME.fullmatch(name) and (folder / MANIFEST).is_file() else None


def installed_models() -> dict[str, Model]:
    """By name, as each was described when it was installed, with the files that it has now."""
    models = {}
    for manifest in sorted(data_folder("models").glob(f"[!.]*/{MANIFEST}")):
        with suppress(OSError, ValueError, KeyError, TypeError):  # a damaged one can be got again
            about, folder = json.loads(manifest.read_bytes()), manifest.parent
            kind, title, licence, language = (str(about[key]) for key in _DESCRIBED)
            paths = (path for path in sorted(folder.rglob("*")) if path.is_file() and path != manifest)
            files = tuple(ModelFile(path.name, size=path.stat().st_size) for path in paths)
            models[folder.name] = Model(folder.name, kind, title, licence, files, language)
    return models


def catalogue(offered: Mapping[str, Model]) -> dict[str, Model]:
    """What can be downloaded, and then whatever else is installed."""
    models = {name: model for name, model in offered.items() if not is_pattern(model)}
    return models | {name: model for name, model in installed_models().items() if name not in models}


def install(model: Model, source: Path | None = None, progress: Progress | None = None) -> Path:
    """Download a model, or copy it from the folder `source`, wholly or not at all. It gives its folder.

    `progress` is given the bytes so far and in all, and may raise to cancel.
    """
    if not NAME.fullmatch(model.name):
        raise EmgdError(_("'{name}' cannot be a model's name", name=model.name))
    with _alone(model.name) as (folder, draft, old):
        draft.mkdir()
        _check_space(model, draft)
        done = 0
        for file in model.files:
            for count in _fetch(file, source, draft / file.name):
                done += count
                if progress:
                    progress(done, max(done, model.size))
        if model.prepare:
            model.prepare(draft)
        about = {"version": VERSION, **{key: getattr(model, key) for key in _DESCRIBED}}
        write_atomically(draft / MANIFEST, json.dumps(about))
        if folder.exists():
            move(folder, old)
        try:
            move(draft, folder)
        except OSError:
            if old.exists():
                move(old, folder)
            raise
    return folder


def remove(name: str) -> None:
    """Delete an installed model."""
    if not installed(name):
        remedy = suggest(name, installed_models(), _("`emgd models list` shows which are"))
        raise EmgdError(_("the model '{name}' is not installed", name=name), remedy=remedy)
    with _alone(name) as (folder, __, old):
        move(folder, old)


@contextmanager
def _alone(name: str) -> Iterator[tuple[Path, Path, Path]]:
    """The model's folder, and two to work in. They are cleared first too, in case the power failed."""
    from filelock import FileLock, Timeout

    store = data_folder("models")
    draft, old = store / f".{name}.draft", store / f".{name}.old"
    try:
        store.mkdir(parents=True, exist_ok=True)
        with FileLock(store.with_name("models.lock"), timeout=0):
            _clear(store)
            try:
                yield store / name, draft, old
            finally:
                _clear(store)
    except Timeout:
        raise EmgdError(_("another model is being installed"), remedy=_("wait until it is done")) from None
    except OSError as error:
        cause = _("cannot change the models: {error}. Nothing was changed", error=describe(error))
        raise EmgdError(cause, remedy=write_remedy(error), place=store) from error


def _clear(store: Path) -> None:
    for leftover in (*store.glob(".*.draft"), *store.glob(".*.old")):
        shutil.rmtree(leftover, ignore_errors=True)


def _check_space(model: Model, folder: Path) -> None:
    if shutil.disk_usage(folder).free < model.size:
        remedy = _("free {size:.0f} MB on that disk", size=model.size / 1e6)
        raise EmgdError(
            _("there is no room for '{name}'", name=model.name), remedy=remedy, place=folder.parent
        )


def _fetch(file: ModelFile, source: Path | None, target: Path) -> Iterator[int]:
    """Gives the size of each block as it is saved."""
    place = source / file.name if source else file.url
    algorithm, __, wanted = file.checksum.partition(":")
    digest, size = hashlib.new(algorithm or "sha256", usedforsecurity=False), 0
    target.parent.mkdir(parents=True, exist_ok=True)
    with (
        target.open("wb") as out,
        closing(_copy(place) if isinstance(place, Path) else _download(file)) as blocks,
    ):
        for block in blocks:
            if 0 < file.size < (size := size + len(block)):
                break
            out.write(block)
            digest.update(block)
            yield len(block)
        out.flush()
        os.fsync(out.fileno())
    if file.size not in (0, size) or wanted not in ("", digest.hexdigest()):
        cause = _("the file is incomplete, or not the one expected. Nothing was installed")
        remedy = _("copy it again") if source else _("try again; if that fails too, upgrade emgd")
        raise EmgdError(cause, remedy=remedy, place=place)


def _copy(path: Path) -> Generator[bytes, None, None]:
    try:
        with path.open("rb") as file:
            while block := file.read(_BLOCK):
                yield block
    except OSError as error:
        cause = _("cannot read it: {strerror}. Nothing was installed", strerror=error.strerror)
        raise EmgdError(
            cause, remedy=_("choose the folder that holds the model's files"), place=path
        ) from error


def _download(file: ModelFile) -> Generator[bytes, None, None]:
    import ssl
    from http.client import HTTPException
    from urllib.request import urlopen

    import truststore  # the system's certificates, so that a hospital's proxy is trusted as in its browsers

    if not file.url.startswith(("https://", "http://")):
        raise EmgdError(_("it cannot be downloaded"), remedy=_("take it from a folder"), place=file.name)
    try:
        with urlopen(
            file.url, timeout=PATIENCE_S, context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        ) as reply:
            while block := reply.read1(_BLOCK):
                yield block
    except (OSError, HTTPException) as error:
        reason = getattr(error, "reason", None) or error
        cause = _("the download failed ({reason}). Nothing was installed", reason=reason)
        remedy = _("check the internet connection and try again, or take the model from a folder")
        raise EmgdError(cause, remedy=remedy, place=file.url) from error
