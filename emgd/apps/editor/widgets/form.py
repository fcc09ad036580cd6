"""A form for any settings model. It writes a value only when someone has changed that value."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, repeat
from typing import Any

from pydantic import BaseModel
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Choice, Note, button, caption, check_box, column, label, row
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.secrets import Secret
from emgd.profile.fields import FOLDED, Field, as_text, fields_of
from emgd.profile.secrets import secret_in

LABEL_WIDTH = 190
NUMBER_WIDTH = 110


class _Lines(QPlainTextEdit):
    editingFinished = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setTabChangesFocus(True)
        self.setFixedHeight(84)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setPlaceholderText(_("One on each line"))

    def text(self) -> str:
        return self.toPlainText()

    def setText(self, text: str) -> None:
        self.setPlainText(text)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.editingFinished.emit()


class _Ticks(QWidget):
    """One name, or a list of them in the order of their ticking."""

    def __init__(self, names: Sequence[str], changed: Callable[[Any], object]) -> None:
        super().__init__()
        self._changed, self._ticked = changed, list[str]()
        self._boxes = {name: check_box(name, partial(self._tick, name)) for name in names}
        self._order = label("", "help")
        self.setLayout(column(*self._boxes.values(), self._order))

    def present(self, value: Any) -> None:
        given = value if isinstance(value, list) else [value]
        self._ticked = [name for name in map(str, given) if name in self._boxes]
        for name, box in self._boxes.items():
            box.setChecked(name in self._ticked)
        self._order.setText(_("In the order of ticking: {names}.", names=", ".join(self._ticked)))
        self._order.setVisible(len(self._ticked) > 1)

    def _tick(self, name: str, on: bool) -> None:
        if not (names := [each for each in self._ticked if each != name] + [name] * on):
            self.present(self._ticked)
            raise EmgdError(_("One at least is needed. Tick another first."))
        self.present(names)
        self._changed(names if len(names) > 1 else names[0])


class _Table(QWidget):
    """Names, each with a text. The last line is always empty, for adding one."""

    editingFinished = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name, self._lines = name, list[tuple[QLineEdit, QLineEdit]]()
        self._layout = column()
        self._layout.setSpacing(4)
        self.setLayout(self._layout)

    @property
    def value(self) -> dict[str, str]:
        """Without the lines that are only half filled in."""
        texts = ((key.text().strip(), text.text().strip()) for key, text in self._lines)
        return {key: text for key, text in texts if key and text}

    def present(self, value: Mapping[str, Any]) -> None:
        while len(self._lines) <= len(value):
            self._lines.append(line := (QLineEdit(placeholderText=_("Name")), QLineEdit()))
            for edit, part in zip(
                line, (_("{name}: name {number}"), _("{name}: text {number}")), strict=True
            ):
                edit.setAccessibleName(part.format(name=self._name, number=len(self._lines)))
                edit.editingFinished.connect(self.editingFinished)
            self._layout.addLayout(row((line[0], 1), (line[1], 2)))
        for (name, text), (key, written) in zip(
            self._lines, chain(value.items(), repeat(("", ""))), strict=False
        ):
            name.setText(key)
            text.setText(as_text(written))


class Row(QWidget):
    """Numbers are typed as text, since a spin box would round them."""

    def __init__(
        self, field: Field, changed: Callable[[Any], object], *, several: bool, label_width: int
    ) -> None:
        super().__init__()
        self.field, self._changed = field, changed
        self._shown: object = None
        self.complaint = Note()
        name, help = _(field.label), " ".join(filter(None, [_(field.help), field.limits()]))
        self.control: QCheckBox | Choice | QLineEdit | _Lines | _Ticks | _Table
        if field.kind == "switch":
            self.control = check_box(name, changed)
        elif several and len(field.choices) > 1:
            self.control = _Ticks(field.choices, changed)
        elif field.kind == "choice":
            self.control = Choice(name, changed)
        elif field.declared_labels:
            self.control = Choice(name, self._choose_or_type)
        elif field.kind == "table":
            self.control = _Table(name)
            self.control.editingFinished.connect(self.commit)
        else:
            self.control = _Lines() if field.kind == "lines" else QLineEdit()
            self.control.editingFinished.connect(self.commit)
            self.control.setAccessibleName(f"{name} ({_(field.unit)})" if field.unit else name)
        if isinstance(self.control, QLineEdit):
            self.control.setMaxLength(1_000_000)
            self.control.setPlaceholderText(_("Required") if field.required else _("Not set"))
        self.control.setAccessibleDescription(help)
        title = label("" if field.kind == "switch" else name, "heading")
        if label_width:
            title.setFixedWidth(label_width)
        title.setContentsMargins(0, 5, 0, 0)
        units = [label(_(field.unit), wrap=False)] if field.unit else []
        if field.kind == "number":
            self.control.setFixedWidth(NUMBER_WIDTH)
        self._line = (
            row(self.control, *units, None) if field.kind == "number" else row((self.control, 1), *units)
        )
        right = column(self._line, *([label(help, "help")] if help else []), self.complaint)
        right.setSpacing(2)
        layout = QHBoxLayout(self) if label_width else QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(6 if label_width else 2)
        layout.addWidget(title, alignment=Qt.AlignmentFlag.AlignTop)
        title.setVisible(bool(label_width) or field.kind != "switch")
        layout.addLayout(right, 1)

    def present(self, value: Any) -> None:
        field, control = self.field, self.control
        value = field.default if value is None else value
        if isinstance(control, QCheckBox):
            control.setChecked(bool(value))
        elif isinstance(control, _Ticks):
            control.present(value)
        elif isinstance(control, Choice) and field.kind != "choice":
            self._shown, usual = value, list(field.declared_labels or ())
            own = [] if value in usual else [(field.show(value), value)]
            control.offer(
                [*((field.choice_label(each), each) for each in usual), *own, (_("Another…"), ...)], value
            )
        elif isinstance(control, Choice):
            values = [*field.choices, *([] if value in (*field.choices, None) else [value])]
            unset = [(_("Not set"), None)] if field.default is None else []
            control.offer([*unset, *((field.choice_label(each), each) for each in values)], value)
        elif isinstance(control, _Table):
            if (value := value if isinstance(value, dict) else {}) != self._shown:
                control.present(value)
                self._shown = control.value
        elif (text := "" if value == field.default == [] else field.show(value)) != self._shown:
            control.setText(text)
            self._shown = control.text()  # Qt may have changed odd characters, which is no edit
            self.complaint.say(None)

    def commit(self) -> bool:
        """Pass on what has been typed. False if it will not do."""
        control = self.control
        try:
            if isinstance(control, QLineEdit | _Lines) and control.text() != self._shown:
                self._changed(self.field.read(control.text()))
                self._shown = control.text()
            elif isinstance(control, _Table) and control.value != self._shown:
                self._changed(self.field.first_valid([control.value]) or None)
                self._shown = control.value
                control.present(control.value)
        except EmgdError as error:
            self.complaint.say(_("Not changed. {reason}", reason=error), "problem")
            return False
        self.complaint.say(None)
        return True

    def _choose_or_type(self, value: Any) -> None:
        """For a setting whose labels name only the usual values."""
        if value is not ...:
            self._changed(value)
            return
        dialogs.ask_name(self, _(self.field.help), "", lambda text: self._changed(self.field.read(text)))
        self.present(self._shown)


class SecretRow(Row):
    """What is typed goes to this computer's secrets at once, and is never shown again."""

    control: QLineEdit

    def __init__(self, field: Field, find: Callable[[], Secret], label_width: int) -> None:
        super().__init__(field, lambda value: None, several=False, label_width=label_width)
        self._find = find
        self.control.setEchoMode(QLineEdit.EchoMode.Password)
        self._forget = button(_("Forget it"), lambda: self._store(""))
        self._line.addWidget(self._forget)

    def present(self, value: Any) -> None:
        stored = False
        with suppress(EmgdError):  # storing one will say what is wrong
            stored = bool(self._find().read())
        self.control.setPlaceholderText(_("•••••••• Stored on this computer") if stored else _("Not set"))
        self._forget.setVisible(stored)

    def commit(self) -> bool:
        try:
            if typed := self.control.text().strip():
                self._store(typed)
        except EmgdError as error:
            self.complaint.say(_("Not changed. {reason}", reason=error), "problem")
            return False
        self.complaint.say(None)
        return True

    def _store(self, value: str) -> None:
        self._find().write(value)
        self.control.clear()
        self.present(None)


class Form(QWidget):
    def __init__(
        self,
        changed: Callable[[str, Any], object],
        *,
        skip: Collection[str] = (),
        several: Collection[str] = (),
        plain: bool = False,
        label_width: int = LABEL_WIDTH,
    ) -> None:
        """`changed` is given a key and its new value, or None for the default.

        A key among `several` may take more than one of its choices. A `plain` form has no headings and folds
        nothing away. With a `label_width` of 0, each label stands above its field.
        """
        super().__init__()
        self.rows: dict[str, Row] = {}
        self._changed, self._skip, self._several = changed, skip, several
        self._plain, self._label_width = plain, label_width
        self._parts: list[QWidget] = []
        self._unfolded: set[str] = set()
        self._subject: object = None
        self._values: Mapping[str, Any] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(12)

    def present(
        self,
        subject: object,
        models: Sequence[type[BaseModel]],
        values: Mapping[str, Any],
        choices: Mapping[str, Sequence[str] | Mapping[Any, str]] | None = None,
    ) -> None:
        """Rows are made anew only for another `subject`, so that the focus stays where it is.

        `choices` are by key: the values, or each value with its label.
        """
        self._values = values
        if (subject, models, choices) != self._subject:
            self._subject = (subject, models, choices)
            for old in self.rows.values():
                old.control.blockSignals(True)  # what it holds is about another subject
            for part in self._parts:
                self._layout.removeWidget(part)
                part.hide()
                part.deleteLater()
            self.rows, self._parts = {}, []
            groups: dict[str, list[Row]] = {"": []}
            for model, field in ((each, f) for each in models for f in fields_of(each)):
                if choices and (found := choices.get(field.key)) is not None:
                    labels = found if isinstance(found, Mapping) else {each: each for each in found}
                    field = replace(field, kind="choice", choices=tuple(found), labels=labels)
                if field.key not in self._skip and not field.hidden:
                    self.rows[field.key] = self._row(model, field)
                    groups.setdefault("" if self._plain else field.group, []).append(self.rows[field.key])
            for group in sorted(groups, key=lambda group: FOLDED.index(group) if group in FOLDED else -1):
                self._add_group(group, groups[group])
        for key, each in self.rows.items():
            each.present(values.get(key))

    def _add_group(self, group: str, rows: list[Row]) -> None:
        def show(unfolded: bool) -> None:
            (self._unfolded.add if unfolded else self._unfolded.discard)(group)
            caption(toggle, f"{'▾' if unfolded else '▸'}  {_(group)}")
            toggle.setAccessibleName(_("{group} settings", group=_(group)))
            for each in rows:
                each.setVisible(unfolded)

        heads: list[QWidget] = [label(_(group), "group")] if group and group not in FOLDED else []
        if group in FOLDED:
            heads = [toggle := button("", lambda: show(group not in self._unfolded))]
            toggle.setFlat(True)
        for part in (*heads, *rows):
            self._layout.addWidget(part)
            self._parts.append(part)
        if group in FOLDED:
            show(group in self._unfolded)

    def _row(self, model: type[BaseModel], field: Field) -> Row:
        if field.kind == "secret":
            return SecretRow(field, lambda: secret_in(model, self._values, field.key), self._label_width)
        several = field.key in self._several
        return Row(field, partial(self._set, field.key), several=several, label_width=self._label_width)

    def _set(self, key: str, value: Any) -> None:
        self._changed(key, value)
        # A secret that is typed before the next frame must go to the new address.
        self._values = {k: v for k, v in {**self._values, key: value}.items() if v is not None}


def commit_typing(root: QWidget) -> bool:
    """Before saving or closing. False, with the focus on it, if a field holds what it cannot take."""
    for each in root.findChildren(Row):
        if each.isVisible() and not each.commit():
            each.control.setFocus()
            return False
    return True
