"""A new plugin package, written from the templates here."""

import re
import shutil
from importlib.metadata import distributions
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from string import Template

from emgd.errors import EmgdError, describe, suggest
from emgd.i18n import translate as _
from emgd.plugin.hooks import API_VERSION
from emgd.plugin.registry import KINDS, Registry

TEMPLATES = ("device", "interpreter", "output")
MAX_NAME = 30
RESERVED = ("daemon", "site", "pair", "recorder")
"""`emgd plugins show` and `emgd.testing` mean their own things by these."""

_SHARED = {"pyproject.toml": "pyproject.toml", "README.md": "README.md", "emgd_$name/__init__.py": "hooks.py"}
_BY_KIND = {
    "emgd_$name/$kind.py": "source.py",
    "tests/test_$name.py": "tests.py",
    "profile.toml": "profile.toml",
}


def create(name: str, kind: str, parent: Path, registry: Registry) -> Path:
    """Write the folder `emgd-NAME` in `parent`, wholly or not at all."""
    if kind not in TEMPLATES:
        raise EmgdError(_("say what it is with --kind"), remedy=suggest(kind, TEMPLATES))
    _check_spelling(name)
    _check_free(name, registry)
    words = {
        "name": name,
        "package": f"emgd-{name.replace('_', '-')}",
        "kind": kind,
        "Kind": kind.capitalize(),
        "Class": "".join(map(str.capitalize, [*name.split("_"), kind])),
        "api": str(API_VERSION),
    }
    templates = files(__name__) / "templates"
    sources = {path: templates / f"{source}.in" for path, source in _SHARED.items()}
    sources |= {path: templates / kind / f"{source}.in" for path, source in _BY_KIND.items()}
    texts = {path: source.read_text(encoding="utf-8") for path, source in sources.items()}
    folder = parent / words["package"]
    try:
        folder.mkdir()
    except FileExistsError:
        cause = _("it exists, and was left untouched")
        raise EmgdError(cause, remedy=_("move it, or choose another name"), place=folder) from None
    except OSError as error:
        raise EmgdError(describe(error), remedy=_("run this in a folder that you may write in")) from None
    try:
        for path, text in (texts | {"emgd_$name/py.typed": ""}).items():
            file = folder / Template(path).substitute(words)
            file.parent.mkdir(exist_ok=True)
            file.write_text(Template(text).substitute(words), encoding="utf-8")
    except OSError as error:
        shutil.rmtree(folder, ignore_errors=True)
        cause = _("cannot write: {strerror}", strerror=error.strerror)
        raise EmgdError(cause, remedy=_("check that the disk has space"), place=folder) from None
    return folder


def _check_spelling(name: str) -> None:
    def is_good(word: str) -> bool:
        return len(word) <= MAX_NAME and bool(re.fullmatch(r"(?!emgd(_|$))[a-z][a-z0-9]*(_[a-z0-9]+)*", word))

    if not is_good(name):
        mended = "_".join(re.split(r"[-_. ]+", name.lower().strip("-_. "))).removeprefix("emgd_")
        raise EmgdError(
            _("{name!r:.60} cannot name a plugin", name=name),
            remedy=_(
                "use up to {most} small letters, digits and underscores, beginning with a letter and not "
                "with emgd, such as {example}",
                most=MAX_NAME,
                example=mended if is_good(mended) else "my_sensor",
            ),
        )


def _check_free(name: str, registry: Registry) -> None:
    module = f"emgd_{name}"
    causes = [
        _(
            "the name '{name}' is taken by the plugin '{plugin}' of the package {package}",
            name=name,
            plugin=plugin.name,
            package=plugin.package,
        )
        for plugin in registry.load_all().installed
        if name == plugin.name or any(name in plugin.offers.get(kind, ()) for kind in KINDS)
    ]
    if name in RESERVED:
        causes.append(_("the name '{name}' is taken by emgd itself", name=name))
    if find_spec(module) or any(distributions(name=module)):
        causes.append(
            _("the name '{name}' is taken by the installed package {module}", name=name, module=module)
        )
    if causes:
        raise EmgdError(causes[0], remedy=_("choose another"))
