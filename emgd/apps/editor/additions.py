"""Adding languages and plugins to the self-contained folder, with no terminal."""

from collections.abc import Callable
from concurrent.futures import Future

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QWidget

from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Listing, Note, button, column, label, panel, row
from emgd.apps.editor.widgets.screen import in_background
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.plugin.registry import offered
from emgd.prediction.base import missing
from emgd.system import additions


class Additions(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Languages and plugins"))
        self.resize(620, 520)
        self._work: Future[None] | None = None
        self._languages, self._added, self._note = Listing(_("Languages")), Listing(_("Added")), Note()
        self._get = button(_("Download its words"), self._get_language)
        self._remove = button(_("Remove"), lambda: self._begin(additions.remove, self._added.value))
        by_name, by_file = button(_("Add by name…"), self._ask_name), button(_("Add a file…"), self._ask_file)
        self._controls = panel(
            column(
                label(
                    _(
                        "Every language can be typed and spoken. These suggest far more words after a download:"
                    )
                ),
                self._languages,
                row(self._get, None),
                label(_("Plugins and libraries that were added:")),
                self._added,
                row(by_name, by_file, self._remove, None),
            )
        )
        self.setLayout(column(self._controls, self._note, row(None, button(_("Close"), self.reject))))
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._look)
        self._refresh()

    def reject(self) -> None:
        if not self._work:  # or half a library could be left
            super().reject()

    def _refresh(self) -> None:
        languages = [language(code) for code, language in offered("languages").items()]
        lacking = [(each.name, each.packages) for each in languages if missing(each)]
        self._languages.offer(lacking, None)
        self._added.offer(((f"{name} {version}", name) for name, version in additions.added().items()), None)
        self._get.setEnabled(bool(lacking))
        self._remove.setEnabled(bool(self._added.count()))

    def _get_language(self) -> None:
        self._begin(additions.add, *self._languages.value)

    def _ask_name(self) -> None:
        def take(name: str) -> None:
            if not name:
                raise EmgdError(_("Type the name that its author gave you."))
            self._add_plugin(name)

        dialogs.ask_name(self, _("The exact name of the plugin's package:"), "", take)

    def _ask_file(self) -> None:
        if file := dialogs.file_to_open(self, _("Add a plugin"), f"{_('Plugins')} (*.whl *.tar.gz)"):
            self._add_plugin(str(file))

    def _add_plugin(self, package: str) -> None:
        warning = _("A plugin is a program. It can read all that the client types, and do whatever you can.")
        if dialogs.choose(self, f"{package}\n\n{warning}", _("I trust its author")) == 0:
            self._begin(additions.add, package)

    def _begin(self, change: Callable[..., None], *packages: str) -> None:
        self._work = in_background(lambda: change(*packages))
        self._controls.setEnabled(False)
        self._note.say(_("This may take a few minutes."))
        self._timer.start()

    def _look(self) -> None:
        if not (self._work and self._work.done()):
            return
        self._timer.stop()
        if error := self._work.exception():
            self._note.say(describe(error), "problem")
        else:
            self._note.say(_("Done. Stop emgd and start it again, and open the editor anew."), "good")
        self._work = None
        self._controls.setEnabled(True)
        self._refresh()
