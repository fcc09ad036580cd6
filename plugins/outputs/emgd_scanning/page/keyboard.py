"""The keyboard's settings beside its preview, and the client's phrases."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from emgd import Setup, ui
from emgd import translate as _
from emgd_scanning.layout import load_layout
from emgd_scanning.page.phrases import Phrases
from emgd_scanning.page.preview import Preview
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.state import bank_of


class KeyboardPage(ui.Page):
    def __init__(self, editor: ui.Editor) -> None:
        super().__init__(editor)
        self.title, self.order = _("Keyboard"), 10
        self.about = _("The on-screen keyboard: how keys are chosen, how fast, and how it looks.")
        self.preview, self.phrases = Preview(self), Phrases(self)
        beside = QHBoxLayout(settings := QWidget())
        beside.setContentsMargins(0, 0, 0, 0)
        beside.addWidget(self.make_card(editor.form(ScanningSettings, None, self._place)), 6)
        beside.addWidget(self.preview, 5)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.make_tabs({_("Settings"): settings, _("Phrases"): self.phrases}))

    def applies(self) -> bool:
        return bool(self.editor.tables("outputs", "scanning"))

    def refresh(self) -> None:
        if self.applies() and (settings := self.editor.settings(self._place())):
            self.editor.say("")
            setup = Setup(folder=self.editor.profile_file.parent)
            self.preview.adopt(settings, setup)
            layout = load_layout(settings.layout, setup.folder, setup.offered)
            self.phrases.adopt(bank_of(self.editor.person, layout, settings))

    def tick(self) -> None:
        self.preview.tick()

    def leave(self) -> None:
        self.preview.stop()

    def _place(self) -> tuple[str, str]:
        return self.editor.tables("outputs", "scanning")[0]
