"""Working the editor's page of boards by mouse."""

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

from tests.support.editor import control, run

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def click(window, name):
    QTest.mouseClick(control(window, name), LEFT)
    run(window)


def tick_box(window, name):
    box = control(window, name)
    QTest.mouseClick(box, LEFT, pos=QPoint(8, box.height() // 2))
    run(window)


def new(window, title):
    [action] = [each for each in window.bench.page.new.menu().actions() if each.text() == title]
    action.trigger()
    run(window)
    return window.bench.page.grid


def drag(grid, start, end, modifier=PLAIN):
    QTest.mousePress(grid, LEFT, modifier, start)
    QTest.mouseMove(grid, end)
    QTest.mouseRelease(grid, LEFT, modifier, end)


def drop(grid, spot, *files):
    (data := QMimeData()).setUrls([QUrl.fromLocalFile(file) for file in files])
    point, copy = QPointF(grid.place(spot).center()), Qt.DropAction.CopyAction
    QApplication.sendEvent(grid, QDragEnterEvent(point, copy, data, LEFT, PLAIN))
    QApplication.sendEvent(grid, QDropEvent(point, copy, data, LEFT, PLAIN))


def dialog(window):
    [found] = [each for each in window.findChildren(QDialog) if each.isVisible()]
    return found


def click_item(listing, text):
    [item] = listing.findItems(text, Qt.MatchFlag.MatchExactly)
    listing.scrollToItem(item)
    QTest.mouseClick(listing.viewport(), LEFT, pos=listing.visualItemRect(item).center())
