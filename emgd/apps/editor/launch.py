"""The editor's process."""

from pathlib import Path

from PySide6.QtCore import QLibraryInfo, QLocale, QTranslator

from emgd.apps.editor.instance import Request
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.model.streams import Playback
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.window import Window
from emgd.plugin.registry import Registry
from emgd.ui.qt import application


def run(request: Request) -> None:
    app, own_words = application(), QTranslator()
    # Qt's own words, in file dialogs and in the menus of text fields.
    if own_words.load(QLocale(), "qtbase", "_", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        app.installTranslator(own_words)
    recording = Playback(Path(request.recording), request.rate) if request.recording else None
    session = Session(Registry().load_all())
    session.recording = recording
    window = Window(session)
    dialogs.attempt(window, lambda: window.obey(request._replace(recording=None)))
    app.exec()
