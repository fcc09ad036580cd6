"""The windows that choose a symbol, an action, and what to allow."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel
from PySide6.QtCore import QRect, QSize, Qt, QTimer
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QDialog, QLayout, QLineEdit, QListWidget, QListWidgetItem, QWidget

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.model.wording import action_title
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Choice, Listing, Note, button, column, label, row, scrolling
from emgd.apps.editor.widgets.form import Form, commit_typing
from emgd.boards import Stored, Text, media, symbols
from emgd.boards.model import Step, credit_line
from emgd.boards.permission import Request
from emgd.boards.steps import own_actions, refusal, spelt_out
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.settings import Settings, setting
from emgd.plugin.validation import validate
from emgd.profile.bindings import offered_actions
from emgd.profile.choices import choices_of
from emgd.selection import Selector
from emgd.system.folders import data_folder
from emgd.ui.cell import Face, paint_cell

ICON, MOST_SHOWN = 72, 60


class _Chooser(QDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(720, 560)

    def present(self, body: QLayout, answer: str, take: Callable[[], object], *more: QWidget) -> None:
        """It stays open if `take` raises."""

        def agree() -> None:
            if commit_typing(self):
                take()
                self.accept()

        self.agree = button(answer, agree, primary=True)
        self.agree.setDefault(True)
        self.setLayout(
            layout := column((body, 1), row(*more, None, button(_("Cancel"), self.reject), self.agree))
        )
        layout.setContentsMargins(14, 14, 14, 14)
        self.open()


class _Folders(BaseModel):
    version: Literal[1] = 1
    folders: list[str] = []


class SymbolChooser(_Chooser):
    def __init__(self, parent: QWidget, words: str, take: Callable[[symbols.Symbol], object]) -> None:
        super().__init__(parent, _("Find a symbol"))
        self._stored = Stored(_Folders, data_folder("symbols") / "folders.json")
        self._all: list[symbols.Symbol] = []
        self._shown: list[symbols.Symbol] = []
        self.query, self.found = QLineEdit(words), QListWidget()
        self.query.setAccessibleName(_("Search for"))
        self.query.setPlaceholderText(_("Search for"))
        self.query.selectAll()
        self._set, self._credit, self._note = (
            Choice(_("Symbols"), lambda folder: self._load()),
            label("", "help"),
            Note(),
        )
        self.found.setAccessibleName(_("Symbols found"))
        self.found.setViewMode(QListWidget.ViewMode.IconMode)
        self.found.setMovement(QListWidget.Movement.Static)
        self.found.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.found.setIconSize(QSize(ICON, ICON))
        self.found.setGridSize(QSize(ICON + 38, ICON + 44))
        # After a pause in typing, since drawing what is found takes a moment.
        (pause := QTimer(self, singleShot=True, interval=200)).timeout.connect(self.search)
        self.query.textEdited.connect(lambda: pause.start())

        def chosen() -> None:
            if pause.isActive():
                self.search()
            if not self._shown:
                raise EmgdError(_("No symbol has that name. Try another word, or a photograph."))
            take(self._shown[max(self.found.currentRow(), 0)])

        body = column(row((self.query, 1), self._set), self._note, (self.found, 1), self._credit)
        self.present(body, _("Use it"), chosen, button(_("Add a folder of symbols…"), self._add_folder))
        self.found.itemDoubleClicked.connect(lambda: self.agree.click())
        self._offer_sets(None)
        self.query.setFocus()

    def search(self) -> None:
        self._shown = symbols.search(self._all, self.query.text(), MOST_SHOWN)
        self.found.clear()
        for symbol in self._shown:
            self.found.addItem(QListWidgetItem(_icon(symbol.path), symbol.name))
        self.found.setCurrentRow(0)
        self._credit.setText(credit_line(symbol.licence for symbol in self._shown))

    def _offer_sets(self, chosen: str | None) -> None:
        folders = [(Path(each).name, each) for each in self._stored.read().folders]
        self._set.offer([(_("All symbols"), None), ("OpenMoji", ""), *folders], chosen)
        self._load()

    def _load(self) -> None:
        wanted, self._all = self._set.value, []
        self._note.say(None)
        for folder in [*self._stored.read().folders, ""] if wanted is None else [wanted]:
            try:
                self._all += symbols.in_folder(Path(folder)) if folder else symbols.openmoji()
            except EmgdError as error:  # perhaps a USB stick that has gone
                self._note.say(str(error), "warning")
        self.search()

    def _add_folder(self) -> None:
        if folder := dialogs.folder_to_use(
            self, _("Choose a folder of SVG or PNG symbols, such as Mulberry")
        ):
            symbols.in_folder(folder)
            others = [
                each for each in self._stored.read().folders if each != str(folder) and Path(each).is_dir()
            ]
            self._stored.change(lambda file: setattr(file, "folders", [*others, str(folder)]))
            self._offer_sets(str(folder))


@lru_cache(maxsize=512)
def _icon(path: Path) -> QIcon:
    (picture := QPixmap(ICON, ICON)).fill(Qt.GlobalColor.white)
    with suppress(EmgdError, OSError):
        if path.stat().st_size <= media.LARGEST_DRAWING:
            media.picture(path.read_bytes())  # a stranger's drawing is checked before it is drawn
            with QPainter(picture) as painter:
                paint_cell(painter, QRect(0, 0, ICON, ICON), Face("", str(path), border="#ffffff"))
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)
    return icon


class _Letters(Settings):
    text: Annotated[Text, setting(help="A letter, a space, or an ending such as s.")]


class _Source(Settings):
    name: Annotated[Text, setting(help="What to choose from. The room is called home.")]


class Offer(NamedTuple):
    title: str
    help: str
    arguments: type[Settings]


def actions_on_offer(session: Session) -> dict[str, Offer]:
    """The keyboard's own, and those of the profile's outputs that a cell may have."""
    own: dict[str, type[Settings]] = {"spell": _Letters, "source": _Source}
    offers = {name: Offer(title, "", own.get(name, Settings)) for name, title in own_actions().items()}
    outputs = session.document.profile.outputs
    others = {name: part for name, part in outputs.items() if not issubclass(part.factory, Selector)}
    for output, specs in offered_actions(others).items():
        for verb, spec in specs.items():
            name = f"{output}.{verb}"
            if not (spec.continuous or refusal([Step(action=name)])):
                offers[name] = Offer(action_title(session.document, name), _(spec.help), spec.arguments)
    return offers


def described(session: Session, step: Step) -> str:
    """By its plain name, with each argument as the list of choices calls it."""
    if not (offer := actions_on_offer(session).get(step.action)):
        return _("{action} (this profile does not have it)", action=spelt_out(step))
    choices = choices_of(session.document.profile, step.action)
    labels = [
        choices.get(key, {}).get(value) if isinstance(value, str) else None
        for key, value in step.arguments.items()
    ]
    return (
        f"{offer.title} – {', '.join(filter(None, labels))}"
        if labels and all(labels)
        else spelt_out(step, offer.title)
    )


class ActionChooser(_Chooser):
    def __init__(
        self, parent: QWidget, session: Session, step: Step | None, take: Callable[[Step], object]
    ) -> None:
        super().__init__(parent, _("Choose an action"))
        self._session, self._offers = session, actions_on_offer(session)
        self._values: dict[str, Any] = dict(step.arguments) if step else {}
        self._choices: dict[str, dict[Any, str]] = {}
        self._actions = Listing(_("Actions"), lambda name: self._show(anew=True))
        self.query = QLineEdit()
        self.query.setAccessibleName(_("Search for"))
        self.query.setPlaceholderText(_("Search for"))
        self.query.textEdited.connect(lambda: self._filter(self._actions.value))
        self._help, self.form = label(), Form(self._set)
        self._name = step.action if step else None
        self._filter(self._name)
        left, right = column(self.query, (self._actions, 1)), scrolling(column(self._help, self.form, None))
        self.resize(860, 560)
        self.present(row((left, 2), (right, 3)), _("OK"), lambda: take(self._step()))

    def _filter(self, name: str | None) -> None:
        words = self.query.text().casefold().split()
        found = [
            (o.title, n)
            for n, o in self._offers.items()
            if all(w in f"{o.title} {o.help}".casefold() for w in words)
        ]
        self._actions.offer(found, name)
        self._show(anew=self._actions.value != name)

    def _show(self, *, anew: bool = False) -> None:
        name = self._actions.value
        offer = self._offers.get(name, Offer("", "", Settings))
        self._choices = choices_of(self._session.document.profile, name or "")
        if name == "source":
            self._choices = {"name": {each: each for each in self._session.registry.offers("sources")}}
        self._values = {} if anew else self._values
        self._help.setText(offer.help)
        self.form.present(name, [offer.arguments], self._values, self._choices)

    def _set(self, key: str, value: Any) -> None:
        self._values = {
            name: each for name, each in (self._values | {key: value}).items() if each is not None
        }

    def _step(self) -> Step:
        if not (name := self._actions.value):
            raise EmgdError(_("Choose an action first."))
        validate(self._offers[name].arguments, self._values, self._offers[name].title)
        return Step(action=name, arguments=self._values)


class AllowChooser(_Chooser):
    """Nothing is ticked at first."""

    def __init__(self, parent: QWidget, requests: Sequence[Request], done: Callable[[], object]) -> None:
        super().__init__(parent, _("Allow actions"))
        self.listing = QListWidget()
        self.listing.setAccessibleName(_("Actions that wait"))
        self.listing.setWordWrap(True)
        self.listing.setTextElideMode(Qt.TextElideMode.ElideNone)
        items = [QListWidgetItem(request.text, self.listing) for request in requests]

        def tick_all(state: Qt.CheckState) -> None:
            for item in items:
                item.setCheckState(state)

        def allow() -> None:
            for request, item in zip(requests, items, strict=True):
                if item.checkState() == Qt.CheckState.Checked:
                    request.allow()
            done()

        tick_all(Qt.CheckState.Unchecked)
        advice = _(
            "These came from elsewhere, and would do more than speak. Read what each does, and tick those to allow."
        )
        every = button(_("Tick all"), lambda: tick_all(Qt.CheckState.Checked))
        self.present(column(label(advice), (self.listing, 1)), _("Allow those ticked"), allow, every)
