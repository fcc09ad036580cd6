"""The same program in Qt. A line on its input moves OK, disables it or hangs the program."""

import sys
import time

from PySide6 import QtWidgets as Qt
from PySide6.QtCore import QSocketNotifier


def button(label, then=lambda: None):
    made = Qt.QPushButton(label)
    made.clicked.connect(lambda: (print(label, flush=True), then()))
    return made


def field(name, text=""):
    made = Qt.QLineEdit(text, accessibleName=name)
    made.textChanged.connect(lambda text: print(f"{name}={text}", flush=True))
    return made


def ask():
    dialog = Qt.QMessageBox(text="Keep it?", parent=window)
    answers = [
        dialog.addButton(label, dialog.ButtonRole.ActionRole) for label in ("Cancel", "Discard", "Keep")
    ]
    dialog.setDefaultButton(answers[2])
    dialog.exec()
    print(f"answer {answers.index(dialog.clickedButton()) + 1}", flush=True)


def obey():
    order = sys.stdin.readline().strip()
    if order == "move":
        box.insertWidget(4, ok)
    ok.setEnabled(order != "disable")
    app.processEvents()
    print(order, flush=True)
    time.sleep(60 * (order == "hang"))


app, window = Qt.QApplication(["sample"]), Qt.QWidget(windowTitle="Sample", minimumWidth=400)
box, bar, rows = Qt.QVBoxLayout(window), Qt.QMenuBar(), Qt.QWidget()
menu = bar.addMenu("File")
for label in ("Open", "Save"):
    menu.addAction(label, lambda label=label: print(label, flush=True))
box.setMenuBar(bar)
ok, password, disabled, hidden = button("OK"), field("Password"), button("Disabled"), button("Hidden")
tick, scrolled, column = Qt.QCheckBox("Tick"), Qt.QScrollArea(maximumHeight=70), Qt.QVBoxLayout(rows)
for number in range(1, 31):
    column.addWidget(button(f"Row {number}"))
scrolled.setWidget(rows)
for widget in (ok, field("Name", "Dear "), password, button("Ask", ask), disabled, tick, scrolled, hidden):
    box.addWidget(widget)
tick.toggled.connect(lambda: print("Tick", flush=True))
password.setEchoMode(Qt.QLineEdit.EchoMode.Password)
disabled.setEnabled(False)
hidden.hide()
window.show()
orders = QSocketNotifier(0, QSocketNotifier.Type.Read)
orders.activated.connect(obey)
app.exec()
