"""Questions and messages. Their text is never taken for markup."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.profile.fields import read_number
from emgd.recordings.formats import endings


def choose(parent: QWidget, question: str, *answers: str, cancel: bool = True) -> int | None:
    """The index of the answer, or None for Cancel. Enter gives the first, and without `cancel` so does Esc."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setEscapeButton(
        box.addButton(_("Cancel"), QMessageBox.ButtonRole.RejectRole) if cancel else buttons[0]
    )
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return next((index for index, each in enumerate(buttons) if each is box.clickedButton()), None)


def confirm(parent: QWidget, question: str, no: str, yes: str) -> bool:
    """For what is hard to take back. Both Enter and Esc say no."""
    return choose(parent, question, no, yes, cancel=False) == 1


def tell(parent: QWidget, text: str) -> None:
    box = _box(parent, QMessageBox.Icon.Warning, text)
    box.addButton(_("Close"), QMessageBox.ButtonRole.AcceptRole)
    box.exec()
    box.deleteLater()


def attempt(parent: QWidget, work: Callable[[], object]) -> bool:
    """Do it, or say why it could not be done."""
    try:
        work()
    except (EmgdError, OSError) as error:
        tell(parent, describe(error))
        return False
    return True


def ask_name(parent: QWidget, question: str, proposal: str, take: Callable[[str], object]) -> None:
    """Ask until `take` accepts the answer, or the user gives up."""
    line = QLineEdit(proposal)
    line.selectAll()
    dialog = _dialog(parent, question, line)
    dialog.setMinimumWidth(420)
    while dialog.exec() and not attempt(parent, lambda: take(line.text().strip())):
        pass
    dialog.deleteLater()


def ask_rate(parent: QWidget, file: Path, take: Callable[[float], object]) -> None:
    def read(text: str) -> None:
        if not (rate := read_number(text)):
            raise EmgdError(_("Type a number, such as 12 or 0.5."))
        take(rate)

    ask_name(parent, _("How many samples a second does {file} have?", file=file.name), "1000", read)


def edit_text(parent: QWidget, caption: str, text: str) -> str | None:
    area = QPlainTextEdit(text)
    area.setTabChangesFocus(True)
    area.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    area.setStyleSheet("font-family: monospace")
    dialog = _dialog(parent, caption, area)
    dialog.resize(960, 600)
    # toPlainText would turn each no-break space into a plain one.
    edited = area.document().toRawText().replace("\u2029", "\n") if dialog.exec() else None
    dialog.deleteLater()
    return edited


def file_to_open(parent: QWidget, caption: str, kinds: str) -> Path | None:
    name = QFileDialog.getOpenFileName(parent, caption, str(_documents()), f"{kinds};;{_('All files')} (*)")[
        0
    ]
    return Path(name) if name else None


def folder_to_use(parent: QWidget, caption: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, caption, str(_documents()))
    return Path(name) if name else None


def recording_to_open(parent: QWidget) -> Path | None:
    return file_to_open(parent, _("Open a recording"), f"{_('Recordings')} (*{' *'.join(endings())})")


def file_to_save(parent: QWidget, caption: str, proposal: str, *others: str) -> Path | None:
    """With the ending of `proposal`, or one of `others`. The user has agreed to replace the file, if it exists."""
    endings = (Path(proposal).suffix, *others)
    kinds = ";;".join(f"*{ending}" for ending in endings)
    name, kind = QFileDialog.getSaveFileName(parent, caption, str(_documents() / proposal), kinds)
    # Not every system's dialog changes the proposed ending along with the kind.
    chosen = next((ending for ending in others if kind == f"*{ending}"), endings[0])
    if not name or name.lower().endswith((chosen, *others)):
        return Path(name) if name else None
    file = Path(name.removesuffix(endings[0]) + chosen)
    question = _("{file} exists already.", file=file)
    return None if file.exists() and choose(parent, question, _("Replace it")) != 0 else file


def _documents() -> Path:
    folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    return folder if folder.is_absolute() and folder.is_dir() else Path.home()


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "emgd", text, QMessageBox.StandardButton.NoButton, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def _dialog(parent: QWidget, caption: str, control: QWidget) -> QDialog:
    dialog, label, buttons = QDialog(parent), QLabel(caption), QDialogButtonBox()
    dialog.setWindowTitle("emgd")
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    control.setAccessibleName(caption)
    buttons.addButton(_("OK"), QDialogButtonBox.ButtonRole.AcceptRole)
    buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    for widget in (label, control, buttons):
        layout.addWidget(widget)
    return dialog
