"""The editor's page for the keyboard's settings."""

from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from emgd import translate as _
from emgd import ui
from emgd_scanning.settings import ScanningSettings


class KeyboardPage(ui.Page):
    def __init__(self, editor: ui.Editor) -> None:
        super().__init__(editor)
        self.title, self.order = _("Keyboard"), 10
        self.about = _("The on-screen keyboard: how keys are chosen, how fast, and how it looks.")
        form = editor.form(ScanningSettings, None, lambda: editor.tables("outputs", "scanning")[0])
        form.setMaximumWidth(760)
        rows = QVBoxLayout(inner := QWidget())
        rows.addWidget(form)
        rows.addStretch()
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(inner)
        area.setFocusPolicy(form.focusPolicy())  # Tab goes to the fields, not to what holds them
        QVBoxLayout(card := QWidget()).addWidget(area)
        card.setObjectName("card")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(card)

    def applies(self) -> bool:
        return bool(self.editor.tables("outputs", "scanning"))
