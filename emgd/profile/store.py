"""The user's profiles on disk: finding, making and saving them, with their earlier versions."""

import json
import os
import re
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from emgd.errors import EmgdError, nearest, suggest
from emgd.i18n import translate as _
from emgd.profile.live import LiveFile
from emgd.system.files import write_atomically
from emgd.system.folders import data_folder, profiles_folder
from emgd.system.ports import example_port
from emgd.system.text import read_text

KEPT_VERSIONS = 50
_EXAMPLE_PORT = "/dev/ttyACM0"

# What Windows allows is the least that any system does. A leading full stop would hide the file.
PLAIN_NAME = re.compile(r'[^\x00-\x20./\\:*?"<>|][^\x00-\x1f/\\:*?"<>|]*(?<![. ])')
DEVICE_NAME = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)

_PROFILE_TABLES = ("devices", "sites", "pairs", "interpreters", "outputs", "modes", "always")
_TABLE = re.compile(r"""^[ \t]*\[+[ \t"']*([\w-]+)""", re.M)
_KEY = re.compile(r"""^[ \t"']*([\w-]+)["' \t]*[.=]""", re.M)

_PACKAGE = Path(__file__).parent
_TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parents[1] / "profiles"


class ChangedMeanwhile(EmgdError):
    """The file is no longer the one that was edited."""


def _by_name(folder: Path) -> dict[str, Path]:
    return {
        path.stem: path for path in sorted(folder.glob("*.toml")) if path.name[0] != "." and path.is_file()
    }


def profiles() -> dict[str, Path]:
    return {name: path for name, path in _by_name(profiles_folder()).items() if not is_companion(path)}


def is_companion(path: Path) -> bool:
    """Whether it is another kind of file that is kept beside profiles, such as a layout.

    It has tables or keys that no profile has, and none of a profile's. The text is only skimmed, so that a
    broken profile stays a profile and a broken layout a layout.
    """
    try:
        text = read_text(path)
    except EmgdError:
        return False
    found = {*_TABLE.findall(text), *_KEY.findall(_TABLE.split(text, 1)[0])}
    names = {name for name in found if not nearest(name, ("version", "name", "person"))}  # even misspelt
    # A profile that was cut short may end within a table's name.
    known = any(table.startswith(name) for table in _PROFILE_TABLES for name in names)
    return bool(names) and not known and not history_folder(path).exists() and path != chosen()


def templates() -> dict[str, Path]:
    return _by_name(_TEMPLATES)


def template_text(name: str) -> str:
    """With an example of a port that this system could have."""
    return read_text(templates()[name]).replace(f'"{_EXAMPLE_PORT}"', f'"{example_port()}"')


def find(name_or_file: str, *, or_template: bool = False) -> Path:
    """The user's profile of that name, or else the file."""
    own, path = profiles(), Path(os.path.expanduser(name_or_file))  # noqa: PTH111 (it never raises)
    if found := own.get(name_or_file):
        return found
    with suppress(OSError):
        if path.is_file():
            return path.absolute()
    if found := own.get(name_or_file.removesuffix(".toml")):
        return found
    if template := templates().get(name_or_file):
        if or_template:
            return template
        remedy = _("make your own copy with `emgd profile new {name_or_file}`", name_or_file=name_or_file)
        raise EmgdError(_("'{name_or_file}' is a template", name_or_file=name_or_file), remedy=remedy)
    if path.suffix == ".toml" or len(path.parts) > 1:
        cause = _("there is no such file")
        raise EmgdError(cause, remedy=_("check the path, or see `emgd profile list`"), place=path)
    remedy = suggest(name_or_file, own) if own else _("make one with `emgd edit` or `emgd profile new`")
    raise EmgdError(_("there is no profile '{name_or_file}'", name_or_file=name_or_file), remedy=remedy)


def short_name(path: Path) -> str:
    """What to type to mean this profile."""
    return path.stem if path.parent == profiles_folder() else str(path)


def path_for(name: str) -> Path:
    """Where a new profile of this name goes. The name must be free, and a file name on every system."""
    if len(name) > 60 or not PLAIN_NAME.fullmatch(name):
        cause = _("{name!r:.70} cannot name a profile", name=name)
        raise EmgdError(cause, remedy=_("use up to 60 letters, digits, spaces or hyphens"))
    if DEVICE_NAME.match(name):
        cause = _("Windows keeps the name '{name}' for a device", name=name)
        raise EmgdError(cause, remedy=_("choose another"))
    if name.casefold() in map(str.casefold, _by_name(profiles_folder())):
        raise EmgdError(_("there is a profile '{name}' already", name=name), remedy=_("choose another name"))
    return profiles_folder() / f"{name}.toml"


def create(name: str, template: str) -> Path:
    if template not in templates():
        cause = _("there is no template '{template}'", template=template)
        raise EmgdError(cause, remedy=suggest(template, templates()))
    path = path_for(name)
    write_atomically(path, template_text(template))
    return path


def require(name: str | None) -> Path:
    """The profile with this name or path, or else the current one."""
    if path := find(name) if name else current():
        return path
    raise EmgdError(_("there is no profile yet"), remedy=_("make one with `emgd edit` or `emgd profile new`"))


def save(path: Path, text: str, *, was: str | None, meant: bool = False) -> None:
    """Save atomically, keeping the previous version. With `was`, only if the file still says that.

    `meant`: a person has seen the whole profile, so it may take a means of control away.
    """
    if path.exists() and was is not None and read_text(path) != was:
        cause = _("someone else has changed it meanwhile")
        raise ChangedMeanwhile(cause, remedy=_("nothing was saved, so try again"), place=path)
    if meant:
        LiveFile(path).confirm(text)
    if path.exists():
        previous = path.read_bytes()
        if previous == text.encode():
            return
        write_atomically(history_folder(path) / f"{datetime.now(UTC):%Y-%m-%dT%H-%M-%S.%f}Z.toml", previous)
    write_atomically(path, text)
    for old in history(path)[KEPT_VERSIONS:]:
        with suppress(OSError):
            old.unlink()


def history_folder(path: Path) -> Path:
    return path.with_name(f"{path.stem}.history")


def history(path: Path) -> list[Path]:
    """Earlier versions, the newest first. Each is named by when it was replaced."""
    return sorted(history_folder(path).glob("*Z.toml"), reverse=True)


def _current_file() -> Path:
    return data_folder("daemon") / "current.json"


class _Choice(NamedTuple):
    profile: Path | None
    live: bool


def _choice() -> _Choice:
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        choice = json.loads(_current_file().read_bytes())
        return _Choice(Path(choice["profile"]), bool(choice["live"]))
    return _Choice(None, False)


def chosen() -> Path | None:
    """The profile that was last run, even if its file has gone."""
    return _choice().profile


def current() -> Path | None:
    """The profile that was last run, or else the newest."""
    if (path := chosen()) and path.is_file():
        return path
    return max(profiles().values(), key=lambda path: path.stat().st_mtime, default=None)


def for_login() -> Path | None:
    """As `current`, but the last good version of a lost profile is better than someone else's."""
    path = chosen()
    return path if path and LiveFile(path).last_good() else current()


def forget_choice(path: Path) -> None:
    if chosen() == path:
        _current_file().unlink()


def make_current(path: Path, *, live: bool | None = None) -> None:
    """`live`: whether it reads a person. Trying a recording or the simulator never displaces one that does."""
    before = _choice()
    now = _Choice(path, before.live if live is None else live)
    if now != before and (now.live or not before.live or path == before.profile):
        write_atomically(_current_file(), json.dumps({"version": 1, "profile": str(path), "live": now.live}))
