"""The editor's page: the hub's address and token, and ticks for what the user may work and whom calls reach."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from emgd import EmgdError, ui, validate
from emgd import translate as _
from emgd_home import phones
from emgd_home.entity import KINDS, Entity, kind_of
from emgd_home.hub import Hub, token_of
from emgd_home.settings import HomeSettings

ID = Qt.ItemDataRole.UserRole
Catalogue = tuple[list[Entity], dict[str, str]]


class RoomPage(ui.Page):
    def __init__(self, editor: ui.Editor) -> None:
        super().__init__(editor)
        self.title, self.order = _("Room"), 40
        self.about = _(
            "With Home Assistant, the client can work the room, and calls can reach a carer's phone."
        )
        self._asked = ""
        """The address that the lists come from."""
        self._offered: dict[str, dict[str, str]] = {}
        self._things = self._ticks(_("Things in the room"), "entities")
        self._phones = self._ticks(_("Phones that calls reach"), "phones")
        self._find = QLineEdit(placeholderText=_("Find by name"))
        self._find.setAccessibleName(_("Find by name"))
        self._find.textChanged.connect(lambda: self.refresh())
        self._board = QListWidget()
        self._board.setAccessibleName(_("On the board, in this order"))
        self._board.itemChanged.connect(lambda item: editor.guarded(partial(self._rename, item))())
        self._board.currentRowChanged.connect(lambda: self._enable())
        self._arranging = [
            self._button(_("Earlier"), partial(self._move, -1)),
            self._button(_("Later"), partial(self._move, 1)),
            self._button(_("Rename"), lambda: self._board.editItem(self._board.currentItem())),
        ]
        self._test = self._button(_("Send a test"), self._send_test)

        hub = QHBoxLayout()
        hub.addWidget(editor.form(HomeSettings, ["url", "token"], lambda: self._place), 1)
        hub.addWidget(self._button(_("Connect"), self._connect), alignment=Qt.AlignmentFlag.AlignTop)
        lists = QHBoxLayout()
        lists.setSpacing(20)
        lists.addLayout(_column(self._things, self._find), 4)
        lists.addLayout(_column(self._board, *self._arranging), 3)
        lists.addLayout(_column(self._phones, self._test), 3)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(14)
        layout.addLayout(hub)
        layout.addLayout(lists, 1)

    @property
    def _place(self) -> tuple[str, str]:
        return next(iter(self.editor.tables("outputs", "home")), ("outputs", "home"))

    def _settings(self) -> HomeSettings:
        return validate(
            HomeSettings, {k: v for k, v in self.editor.table(self._place).items() if k != "plugin"}
        )

    def applies(self) -> bool:
        return bool(self.editor.tables("outputs", "home"))

    def enter(self) -> None:
        self.editor.say("")
        with suppress(EmgdError):
            token_of(self._settings())
            self._connect()

    def refresh(self) -> None:
        settings = self._settings()
        if settings.url != self._asked:
            self._offered = {}
        for listing, key, wanted in (
            (self._things, "entities", self._find.text()),
            (self._phones, "phones", ""),
        ):
            ticked, offered = getattr(settings, key), self._offered.get(key)
            lines = {id: _line(id, name) for id, name in (offered or {}).items()}
            for id in (id for id in ticked if id not in lines):
                line = _line(id, ticked[id])
                lines[id] = line if offered is None else _("{name}, which has gone", name=line)
            _fill(
                listing,
                {id: line for id, line in lines.items() if wanted.casefold() in line.casefold()},
                ticked,
            )
        _fill(self._board, settings.entities)
        self._test.setEnabled(bool(settings.phones))
        self._enable()

    def _connect(self) -> None:
        settings = self._settings()

        def ask() -> Catalogue:
            with Hub(settings) as hub:
                return hub.catalogue()

        self.editor.say(_("Asking Home Assistant…"))
        self.editor.in_background(ask, partial(self._connected, settings.url))

    def _connected(self, url: str, answer: Future[Catalogue]) -> None:
        entities, notifiers = answer.result()
        entities.sort(key=lambda each: (KINDS.index(each.kind), each.name.casefold()))
        self._asked = url
        self._offered = {"entities": {each.id: each.name for each in entities}, "phones": notifiers}
        self.editor.say(
            _("Connected. What you tick is behind the keyboard's Room key once you save."), "good"
        )
        self.refresh()

    def _send_test(self) -> None:
        settings, title = self._settings(), phones.title_for(self.editor.person.name)

        def send() -> None:
            for phone, name in settings.phones.items():
                try:
                    phones.send(settings, phone, title, _("This is a test. Nobody needs help."), urgent=True)
                except EmgdError as error:
                    raise error.at(name) from None

        def sent(outcome: Future[None]) -> None:
            outcome.result()
            self.editor.say(_("Home Assistant has accepted the test. Check that every phone rang."), "good")

        self.editor.say(_("Sending a test…"))
        self.editor.in_background(send, sent)

    def _tick(self, key: str, item: QListWidgetItem) -> None:
        ticked, id = dict(getattr(self._settings(), key)), item.data(ID)
        if item.checkState() == Qt.CheckState.Checked:
            ticked.setdefault(id, self._offered[key][id])
        else:
            ticked.pop(id, None)
        self._store(key, ticked)

    def _rename(self, item: QListWidgetItem) -> None:
        if name := " ".join(item.text().split()):
            self._store("entities", self._settings().entities | {item.data(ID): name})

    def _move(self, by: int) -> None:
        named, row = list(self._settings().entities.items()), self._board.currentRow()
        named.insert(row + by, named.pop(row))
        self._store("entities", dict(named))

    def _store(self, key: str, named: dict[str, str]) -> None:
        validate(HomeSettings, {key: named})  # or one tick too many would spoil the whole profile
        self.editor.set(self._place, {key: named or None})

    def _enable(self) -> None:
        row, (earlier, later, rename) = self._board.currentRow(), self._arranging
        earlier.setEnabled(row > 0)
        later.setEnabled(0 <= row < self._board.count() - 1)
        rename.setEnabled(row >= 0)

    def _ticks(self, name: str, key: str) -> QListWidget:
        listing = QListWidget()
        listing.setSelectionMode(
            QListWidget.SelectionMode.NoSelection
        )  # on the highlight, a tick cannot be seen
        listing.setAccessibleName(name)
        listing.itemChanged.connect(lambda item: self.editor.guarded(partial(self._tick, key, item))())
        return listing

    def _button(self, text: str, work: Callable[[], object]) -> QPushButton:
        button = QPushButton(text, autoDefault=True)
        button.setAccessibleName(text)
        button.clicked.connect(self.editor.guarded(work))
        return button


def _column(listing: QListWidget, *below: QWidget) -> QVBoxLayout:
    heading = QLabel(listing.accessibleName(), textFormat=Qt.TextFormat.PlainText)
    heading.setProperty("role", "heading")
    listing.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    column, foot = QVBoxLayout(), QHBoxLayout()
    column.setSpacing(6)
    column.addWidget(heading)
    column.addWidget(listing, 1)
    column.addLayout(foot)
    for widget in below:
        foot.addWidget(widget)
    return column


def _fill(listing: QListWidget, lines: Mapping[str, str], ticked: Mapping[str, str] | None = None) -> None:
    """With ticks, or else with names that can be edited. Items are kept if they can be, and so the scrolling."""
    with QSignalBlocker(listing):
        if [listing.item(row).data(ID) for row in range(listing.count())] != list(lines):
            current = listing.currentItem().data(ID) if listing.currentRow() >= 0 else ""
            listing.clear()
            listing.addItems(list(lines))
            listing.setCurrentRow(list(lines).index(current) if current in lines else -1)
        for row, (id, line) in enumerate(lines.items()):
            item = listing.item(row)
            item.setData(ID, id)
            item.setText(line)
            if ticked is None:
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            else:
                item.setCheckState(Qt.CheckState.Checked if id in ticked else Qt.CheckState.Unchecked)


def _line(id: str, name: str) -> str:
    kinds = {
        "light": _("Light: {name}"),
        "switch": _("Socket: {name}"),
        "cover": _("Blind or door: {name}"),
        "fan": _("Fan: {name}"),
        "media_player": _("Player: {name}"),
        "climate": _("Thermostat: {name}"),
        "scene": _("Scene: {name}"),
    }
    return kinds.get(kind_of(id), "{name}").format(name=name)
