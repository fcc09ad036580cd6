"""Picture boards: making, importing, trying and printing them."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QGridLayout, QMenu, QTabWidget

from emgd.apps.editor.model.boards import BoardEditing
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.boards.choosers import AllowChooser, described
from emgd.apps.editor.pages.boards.grid import Grid
from emgd.apps.editor.pages.boards.panels import BoardPanel, CellPanel
from emgd.apps.editor.pages.boards.paper import write_pdf
from emgd.apps.editor.pages.boards.preview import Preview
from emgd.apps.editor.pages.voices.listening import Listening
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import (
    Choice,
    Note,
    button,
    caption,
    card,
    column,
    label,
    panel,
    row,
    scrolling,
)
from emgd.apps.editor.widgets.screen import History, Screen, in_background
from emgd.audio import Passage
from emgd.boards import obf, permission
from emgd.boards.library import BoardSet
from emgd.boards.model import Board, Button
from emgd.boards.starters import starters
from emgd.errors import EmgdError, describe
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.profile.bundle import models_folder
from emgd.selection import Selector

PANEL_WIDTH = 390


class BoardsPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Boards"), "control", 30
        self.about = _("Pages of pictures and phrases for the client to choose from.")
        self.note, self._held = Note(), Note()
        self._listening = Listening(session, lambda text: self.note.say(text, "problem"))
        self._editing: BoardEditing | None = None
        self._reading: tuple[Path, Future[obf.Reading]] | None = None
        self._seen: object = None
        self._sentence: list[str] = []
        self.boards = Choice(_("Open board"), lambda id: self.editing.open(id))
        self.grid = Grid(lambda: self.editing, self._activate)
        self.cell, self._board = (
            CellPanel(session, lambda: self.editing, self._play),
            BoardPanel(lambda: self.editing),
        )
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName(_("Cell and board"))
        self.tabs.tabBar().setAccessibleName(_("Cell and board"))
        self.tabs.setFixedWidth(PANEL_WIDTH)
        for title, part in ((_("Cell"), self.cell), (_("Board"), self._board)):
            self.tabs.addTab(area := scrolling(column(part)), title)
            area.setViewportMargins(8, 8, 0, 0)
        self._try = button(_("Try it"), self._try_or_stop)
        self._hint = label("", "help")
        self._for_a_board = [button(_("Export…"), self._export), button(_("Print…"), self._print)]
        self._waiting = panel(row((self._held, 1), button(_("See and allow…"), self._allow)))
        self._work = panel(row((column((self.grid, 1), row(self._try, (self._hint, 1))), 1), self.tabs))
        self.new = button(_("New"))
        self.new.setMenu(menu := self._new_menu())
        beginnings = QGridLayout()
        for number, choice in enumerate(menu.actions()):
            beginnings.addWidget(begin := button(choice.text(), choice.trigger), *divmod(number, 3))
            begin.setMinimumHeight(64)
        about = label(
            _("Begin with one of these, and change it to suit the client. Or import one from another aid.")
        )
        self._none = card(label(_("This client has no board yet"), "heading"), about, beginnings)
        top = row((self.boards, 1), self.new, button(_("Import…"), self._import), *self._for_a_board)
        self.setLayout(column(top, self._waiting, self.note, self._none, (self._work, 100), None))

    @property
    def editing(self) -> BoardEditing:
        if not self._editing:
            self._editing = BoardEditing(self._listening.person, self.refresh)
        return self._editing

    @property
    def history(self) -> History:
        return self._editing or self.document

    def applies(self) -> bool:
        return any(issubclass(part.factory, Selector) for part in self.document.profile.outputs.values())

    def refresh(self) -> None:
        try:
            if not self._editing or self._editing.person != self._listening.person:
                self._editing = None
                self.editing.library.tidy()
            self._seen = self.editing.library.state()
        except EmgdError as error:
            self._seen = None
            self.note.say(describe(error), "problem")
        board = self.editing.board if self._editing and self._seen else None
        for each in (self.boards, self.grid, *self._for_a_board):
            each.setEnabled(bool(board))
        self._work.setVisible(bool(board))
        self._none.setVisible(not board)
        count = len(self._requests(plain=False)) if self._seen else 0
        self._waiting.setVisible(bool(count))
        self._held.say(
            plural(
                "{count} imported cell or layout would do more than speak, and waits to be allowed.",
                "{count} imported cells or layouts would do more than speak, and wait to be allowed.",
                count,
            ),
            "warning",
        )
        if board:
            self._present(board)
        else:
            self.boards.offer([], None)

    def tick(self) -> None:
        self._listening.tick()
        self.cell.tick()
        if self._reading and self._reading[1].done():
            (file, reading), self._reading = self._reading, None
            self._imported(file, reading)
        if self._seen and self._changed_elsewhere():
            self.refresh()
        if self._seen and self.grid.preview and self.grid.preview.tick():
            self._show_hint()
            self.grid.update()

    def leave(self) -> None:
        dialogs.attempt(self, self.cell.stop_recording)
        self._listening.close()
        self.grid.preview = None
        self.note.say(None)

    def _changed_elsewhere(self) -> bool:
        try:
            return self.editing.library.state() != self._seen
        except EmgdError:
            return True

    def _present(self, board: Board) -> None:
        editing = self.editing
        editing.id, editing.spot = (
            board.id,
            (min(editing.spot[0], board.rows - 1), min(editing.spot[1], board.columns - 1)),
        )
        every = editing.library.read().boards
        self.boards.offer(
            [(("" if each.listed else "      ") + each.title, each.id) for each in every], board.id
        )
        self.cell.refresh()
        self._board.refresh(board)
        row_, column_ = editing.spot
        place = _(
            "Row {row}, column {column}: {label}",
            row=row_ + 1,
            column=column_ + 1,
            label=editing.button.label,
        )
        self.grid.setAccessibleDescription(place)
        self._show_hint()
        self.grid.update()

    def _show_hint(self) -> None:
        preview, outputs = self.grid.preview, self.document.profile.outputs.values()
        caption(self._try, _("Stop trying") if preview else _("Try it"))
        if preview:
            hint = (
                _("Back is lit.")
                if preview.back_is_lit
                else _("Click on the board or press Space, as the user would tense.")
            )
        elif any(issubclass(part.factory, Selector) for part in outputs):
            hint = _(
                "Drag a cell to move it, or its corner to resize it. Drop a photo on it. All is saved at once."
            )
        else:
            hint = _("This profile has no scanning keyboard to show boards on. Add one on the page Outputs.")
        self._hint.setText(hint)

    def _new_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAccessibleName(_("New"))
        choices: dict[str, Callable[[], BoardSet]] = {
            _("An empty board"): lambda: BoardSet([Board(title=_("My board"))])
        }
        for title, make in (choices | dict(starters().values())).items():
            add = partial(self._add, make)
            menu.addAction(title).triggered.connect(lambda checked=False, add=add: dialogs.attempt(self, add))
        return menu

    def _add(self, make: Callable[[], BoardSet]) -> None:
        self.note.say(None)
        self.editing.add(make(), trusted=True)

    def _activate(self) -> None:
        """A link is followed. Any other cell is ready for its label."""
        if link := self.editing.button.link:
            self.editing.open(link)
        else:
            self.tabs.setCurrentIndex(0)
            self.cell.label.setFocus()
            self.cell.label.selectAll()

    def _play(self, cell: Button) -> None:
        speaker = self._listening.speaker
        if cell.sound:
            self._listening.play(speaker.sound(self.editing.library.media / cell.sound, cell.words))
        elif cell.words:
            self._listening.play(Passage(speaker.utterance(cell.words)))

    def _try_or_stop(self) -> None:
        self.grid.preview = None if self.grid.preview else Preview(self.session, self.editing, self._tried)
        self._sentence = []
        self.note.say(None)
        self.grid.setFocus()
        self.refresh()

    def _tried(self, cell: Button) -> None:
        self._play(cell)
        board = self.editing.board
        self._sentence = [
            *(self._sentence[-20:] if board and board.strip else []),
            *filter(None, [cell.words]),
        ]
        steps = [_("Would do: {action}", action=described(self.session, step)) for step in cell.steps]
        self.note.say("  ·  ".join([*[f"“{' '.join(self._sentence)}”"] * bool(self._sentence), *steps]))

    def _requests(self, *, plain: bool = True) -> list[permission.Request]:
        folder = models_folder(self.document.path)
        return permission.waiting(
            self.editing.library, folder, partial(described, self.session) if plain else str
        )

    def _allow(self) -> None:
        AllowChooser(self, self._requests(), self.refresh)

    def _import(self) -> None:
        if file := dialogs.file_to_open(self, _("Import boards"), "Open Board Format (*.obz *.obf *.zip)"):
            self._read(file, skip_damaged=False)

    def _read(self, file: Path, *, skip_damaged: bool) -> None:
        self._reading = file, in_background(lambda: obf.read(file, skip_damaged=skip_damaged))
        self.note.say(_("Reading {file}…", file=file.name))

    def _imported(self, file: Path, outcome: Future[obf.Reading]) -> None:
        self.note.say(None)
        try:
            self.editing.add(reading := outcome.result(), trusted=False)
        except obf.DamagedMedia as error:
            if dialogs.choose(self, describe(error), _("Import it without what is damaged")) == 0:
                self._read(file, skip_damaged=True)
        else:
            self.note.say("\n".join(reading.summary()[:9]), "warning" if reading.losses else "good")

    def _export(self) -> None:
        question = _("What should the file hold?")
        answer = dialogs.choose(self, question, _("This board and those it leads to"), _("All boards"))
        if answer is not None and (
            file := dialogs.file_to_save(self, _("Export boards"), _("boards") + ".obz", ".obf")
        ):
            written = obf.write(self.editing.library, file, None if answer else self.editing.board)
            self.note.say(_("Boards written to {file}: {count}", file=file, count=len(written)), "good")

    def _print(self) -> None:
        library, board = self.editing.library, self.editing.board
        assert board
        boards = library.read().reached_from(board)
        every = _("With the boards it leads to ({count} sheets)", count=len(boards))
        answer = (
            dialogs.choose(self, _("What should be printed?"), _("This board"), every) if boards[1:] else 0
        )
        if answer is not None and (
            file := dialogs.file_to_save(self, _("Save for printing"), _("board") + ".pdf")
        ):
            write_pdf(library, boards if answer else [board], file)
            QDesktopServices.openUrl(QUrl.fromLocalFile(file))
            self.note.say(_("Saved as {file}. Print it from the program that shows it.", file=file), "good")
