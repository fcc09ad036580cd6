"""The controls beside the grid: for the chosen cell, and for the whole board."""

import io
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import QColorDialog, QFormLayout, QLayout, QLineEdit, QSpinBox, QWidget

from emgd.apps.editor.model.boards import BoardEditing
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.boards.choosers import ActionChooser, SymbolChooser, described
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Choice, Listing, button, caption, check_box, column, label, row
from emgd.audio.microphone import Microphone
from emgd.boards import LONGEST_TEXT, media, starters
from emgd.boards.model import LONGEST_WORDS, MOST_ACROSS, Board, Button, Step, credit_line
from emgd.boards.symbols import Symbol
from emgd.i18n import translate as _

OTHER = "other"


class _Line(QLineEdit):
    """Each letter shows on the board as it is typed."""

    def __init__(self, name: str, longest: int, changed: Callable[[str], object]) -> None:
        super().__init__(maxLength=longest)
        self.setAccessibleName(name)
        self.textEdited.connect(lambda: dialogs.attempt(self, lambda: changed(self._value)))

    @property
    def _value(self) -> str:
        return " ".join(self.text().split())

    def present(self, text: str) -> None:
        if text != self._value:
            self.setText(text)
            self.setCursorPosition(0)


class _Count(QSpinBox):
    def __init__(self, name: str, changed: Callable[[int], object]) -> None:
        super().__init__(minimum=1, maximum=MOST_ACROSS)
        self.setAccessibleName(name)
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._shown = 1

        def change(value: int) -> None:
            if not dialogs.attempt(self, lambda: changed(value)):
                self.present(self._shown)

        self.valueChanged.connect(change)

    def present(self, value: int) -> None:
        self._shown = value
        with QSignalBlocker(self):
            self.setValue(value)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def _form(*rows: tuple[str, QWidget | QLayout]) -> QFormLayout:
    form = QFormLayout()
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    form.setVerticalSpacing(5)
    for name, control in rows:
        form.addRow(label(name, wrap=False), control)
    return form


class CellPanel(QWidget):
    def __init__(
        self, session: Session, editing: Callable[[], BoardEditing], play: Callable[[Button], object]
    ) -> None:
        super().__init__()
        self._session, self._editing = session, editing
        self._taking: tuple[Microphone, str, tuple[int, int]] | None = None
        self.label = _Line(_("Label"), LONGEST_TEXT, lambda text: editing().set_cell(label=text))
        self._words = _Line(_("Says"), LONGEST_WORDS, lambda text: editing().set_cell(words=text))
        self._words.setPlaceholderText(_("Nothing"))
        self._cue = _Line(_("Spoken cue"), LONGEST_TEXT, lambda text: editing().set_cell(cue=text))
        self._cue.setPlaceholderText(_("Its label"))
        self._fill = Choice(_("Colour"), partial(self._colour, "fill"))
        self._border = Choice(_("Border"), partial(self._colour, "border"))
        self._link = Choice(_("Opens"), self._link_to)
        self._record = button(_("Record"), self._record_or_stop)
        self._no_picture = button(_("None"), lambda: editing().set_cell(picture=""))
        self._no_picture.setAccessibleName(_("No picture"))
        self._no_sound = button(_("None"), lambda: editing().set_cell(sound=""))
        self._no_sound.setAccessibleName(_("No sound"))
        self._steps = Listing(_("Actions of this cell"))
        self._steps.setFixedHeight(72)
        self._steps.setWordWrap(True)
        self._for_a_step = [
            button(_("Change…"), lambda: self._choose_step(self._steps.currentRow())),
            button(_("Remove"), lambda: self._put_step(self._steps.currentRow(), None)),
        ]
        self._hidden = check_box(_("Hide it for now"), lambda on: editing().set_cell(hidden=on))
        pictures = row(
            button(_("Symbol…"), self._find_symbol), button(_("Photo…"), self._photograph), self._no_picture
        )
        sounds = row(self._record, button(_("File…"), self._sound_file), self._no_sound)
        form = _form(
            (_("Label"), self.label),
            (_("Says"), row((self._words, 1), button(_("Hear"), lambda: play(editing().button)))),
            (_("Picture"), pictures),
            (_("Sound"), sounds),
            (_("Colour"), self._fill),
            (_("Border"), self._border),
            (_("Opens"), self._link),
            (_("Spoken cue"), self._cue),
        )
        steps = row(button(_("Add an action…"), lambda: self._choose_step(None)), *self._for_a_step)
        last = row(self._hidden, None, button(_("Clear the cell"), lambda: editing().clear_cell()))
        self.setLayout(column(form, steps, self._steps, last, None))

    def refresh(self) -> None:
        editing = self._editing()
        cell, boards = editing.button, editing.library.read().boards
        if self._taking and self._taking[1:] != (editing.id, editing.spot):
            self.stop_recording()
        for line, text in ((self.label, cell.label), (self._words, cell.words), (self._cue, cell.cue)):
            line.present(text)
        self._fill.offer(_colours(cell.fill, dark=False), cell.fill)
        self._border.offer(_colours(cell.border, dark=True), cell.border)
        others = [
            (each.title, each.id) for each in boards if each is not editing.board or each.id == cell.link
        ]
        self._link.offer([(_("No other board"), ""), (_("A new board…"), None), *others], cell.link)
        self._steps.offer(
            [(described(self._session, step), n) for n, step in enumerate(cell.steps)], self._steps.value
        )
        for each in (self._steps, *self._for_a_step):
            each.setEnabled(bool(cell.steps))
        self._no_picture.setEnabled(bool(cell.picture))
        self._no_sound.setEnabled(bool(cell.sound))
        self._hidden.setChecked(cell.hidden)

    def tick(self) -> None:
        if self._taking and not self._taking[0].recording():
            self.stop_recording()

    def stop_recording(self) -> None:
        """The sound goes to the cell at which it began."""
        import soundfile

        if not self._taking:
            return
        editing, (microphone, id, spot), self._taking = self._editing(), self._taking, None
        caption(self._record, _("Record"))
        sound, now = microphone.stop(), (editing.id, editing.spot)
        soundfile.write(content := io.BytesIO(), sound.samples, sound.rate, "PCM_16", format="WAV")
        editing.id, editing.spot = id, spot
        try:
            editing.set_sound(media.sound(content.getvalue()))
        finally:
            editing.id = now[0]
            editing.choose(now[1])

    def _record_or_stop(self) -> None:
        if self._taking:
            self.stop_recording()
        else:
            self._taking = Microphone(), self._editing().id, self._editing().spot
            caption(self._record, _("Stop"))

    def _find_symbol(self) -> None:
        def take(symbol: Symbol) -> None:
            self._editing().set_picture(media.picture_file(symbol.path), symbol.licence, symbol.name)

        SymbolChooser(self, self._editing().button.label, take)

    def _photograph(self) -> None:
        kinds = f"{_('Pictures')} (*{' *'.join(media.PICTURE_ENDINGS)})"
        if file := dialogs.file_to_open(self, _("Choose a photograph"), kinds):
            self._editing().set_picture(media.picture_file(file))

    def _sound_file(self) -> None:
        if file := dialogs.file_to_open(
            self, _("Choose a sound"), f"{_('Sounds')} (*.wav *.mp3 *.ogg *.flac)"
        ):
            self._editing().set_sound(media.sound_file(file))

    def _colour(self, key: str, value: str) -> None:
        if value == OTHER:
            old = getattr(self._editing().button, key)
            picked = QColorDialog.getColor(QColor(old or "white"), self)
            value = picked.name() if picked.isValid() else old
        self._editing().set_cell(**{key: value})

    def _link_to(self, id: str | None) -> None:
        editing = self._editing()
        if id is None:
            dialogs.ask_name(self, _("A name for the new board:"), editing.button.label, editing.link_new)
            self.refresh()
        else:
            editing.set_cell(link=id)

    def _choose_step(self, index: int | None) -> None:
        steps = self._editing().button.steps
        old = None if index is None else steps[index]
        ActionChooser(
            self, self._session, old, partial(self._put_step, len(steps) if index is None else index)
        )

    def _put_step(self, index: int, step: Step | None) -> None:
        steps = self._editing().button.steps
        self._editing().set_steps([*steps[:index], *filter(None, [step]), *steps[index + 1 :]])


def _colours(present: str, *, dark: bool) -> list[tuple[str, str]]:
    fills = {
        _("Yellow (people)"): starters.YELLOW,
        _("Green (doing)"): starters.GREEN,
        _("Blue (describing)"): starters.BLUE,
        _("Orange (things)"): starters.ORANGE,
        _("Pink (greetings)"): starters.PINK,
        _("Purple (questions)"): starters.PURPLE,
        _("Red (no, and urgent)"): starters.RED,
        _("Grey"): starters.GREY,
    }
    borders = {_("Black"): "#000000", _("Red"): "#c0392b", _("Green"): "#1b7a4b", _("Blue"): "#2563a8"}
    named = {_("Plain"): "", **(borders if dark else fills)}
    own = [] if present in named.values() else [(present, present)]
    return [*named.items(), *own, (_("Another…"), OTHER)]


class BoardPanel(QWidget):
    def __init__(self, editing: Callable[[], BoardEditing]) -> None:
        super().__init__()
        self._editing = editing

        def setter(key: str) -> Callable[[object], None]:
            return lambda value: editing().set_board(**{key: value})

        self._title = _Line(_("Name"), LONGEST_TEXT, setter("title"))
        self._rows, self._columns = _Count(_("Rows"), setter("rows")), _Count(_("Columns"), setter("columns"))
        self._scan = Choice(_("The light goes"), setter("scan"))
        self._ticks = {
            "strip": check_box(_("Words gather in a sentence strip"), setter("strip")),
            "quiet": check_box(_("Speak only the whole sentence"), setter("quiet")),
            "stay": check_box(_("Stay on this board after a choice"), setter("stay")),
            "listed": check_box(_("Offer it under the keyboard's Boards key"), setter("listed")),
        }
        self._start = check_box(
            _("Begin here, in place of the keyboard"), lambda on: editing().start_here(on)
        )
        self._credits = label("", "help")
        form = _form(
            (_("Name"), self._title),
            (_("Rows"), self._rows),
            (_("Columns"), self._columns),
            (_("The light goes"), self._scan),
        )
        remove = row(button(_("Remove the board…"), self._remove), None)
        self.setLayout(column(form, *self._ticks.values(), self._start, remove, self._credits, None))

    def refresh(self, board: Board) -> None:
        collection = self._editing().library.read()
        self._title.present(board.title)
        self._rows.present(board.rows)
        self._columns.present(board.columns)
        ways = {_("By rows"): "rows", _("By columns"): "columns", _("Cell by cell"): "cells"}
        self._scan.offer(ways.items(), board.scan)
        for key, box in self._ticks.items():
            box.setChecked(getattr(board, key))
        self._ticks["quiet"].setEnabled(board.strip)
        self._start.setChecked(collection.start == board.id)
        credit = credit_line([board.licence, *(collection.credits.get(name, {}) for name in board.pictures)])
        self._credits.setText(credit and _("Licences: {licences:.400}", licences=credit))

    def _remove(self) -> None:
        editing = self._editing()
        collection, board = editing.library.read(), editing.board
        assert board
        others = [
            each
            for each in collection.boards
            if each is not board and (each.listed or each.id == collection.start)
        ]
        needed = {each.id for each in collection.reached_from(*others)}
        own = [each.id for each in collection.reached_from(board)[1:] if each.id not in needed]
        whole = [_("With the boards that only it leads to ({count})", count=len(own))] * bool(own)
        answer = dialogs.choose(self, _("Remove {title}?", title=board.title), _("Remove it"), *whole)
        if answer is not None:
            editing.remove([board.id, *own * answer])
