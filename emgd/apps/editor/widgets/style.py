"""How the editor looks."""

from PySide6.QtGui import QPalette

BLUE, GREEN, AMBER, RED, GREY = "#2563a8", "#1b7a4b", "#b26a00", "#c0392b", "#7b8794"
LINE = "1px solid rgba(123,135,148,95)"
GOOD, WARNING, PROBLEM = "rgba(27,122,75,34)", "rgba(230,150,0,46)", "rgba(192,57,43,36)"

# Tints are translucent, and text keeps the system's colour, so that dark and high-contrast themes hold.
STYLE = f"""
QLabel[role=title] {{ font-size: 17pt; font-weight: 600; }}
QLabel[role=heading] {{ font-weight: 600; }}
QLabel[role=group] {{ font-size: 12pt; font-weight: 600; padding-top: 8px; qproperty-indent: 0; }}
QLabel[role=figure] {{ font-size: 22pt; font-weight: 600; }}
QLabel[role=help] {{ font-size: 9pt; }}
QLabel[role=note] {{
    padding: 8px 10px; background: rgba(123,135,148,30); border-left: 4px solid {GREY}; border-radius: 3px;
}}
QLabel[role=chip] {{ font-size: 9pt; padding: 1px 4px; border-radius: 7px; background: rgba(123,135,148,45); }}
QLabel[tone=good] {{ background: {GOOD}; border-color: {GREEN}; }}
QLabel[tone=warning] {{ background: {WARNING}; border-color: {AMBER}; }}
QLabel[tone=problem] {{ background: {PROBLEM}; border-color: {RED}; }}
QLabel[role=chip][tone=problem] {{ background: {RED}; color: white; }}
QLabel[role=lamp] {{ padding: 4px 6px; border-radius: 11px; background: rgba(123,135,148,45); }}
QLabel[role=cue] {{ font-size: 34pt; font-weight: 600; border-radius: 10px; background: rgba(37,99,168,28); }}
QLabel[lit=true] {{ background: {GREEN}; color: white; }}
QLabel[role=step] {{ padding: 9px 14px; }}
QLabel[now=true], QListWidget::item:selected {{ background: {BLUE}; color: white; }}

QPushButton {{ padding: 6px 13px; background: palette(base); border: {LINE}; border-radius: 5px; }}
QPushButton:hover, QPushButton:pressed {{ background: rgba(37,99,168,30); }}
QPushButton:disabled {{ background: transparent; }}
QPushButton:focus {{ border: 2px solid {BLUE}; padding: 5px 12px; }}
QPushButton[primary=true]:enabled {{ background: {BLUE}; color: white; border-color: {BLUE}; }}
QPushButton[primary=true]:focus {{ border-color: palette(text); }}
QPushButton[flat=true] {{ background: transparent; border-color: transparent; text-align: left; }}
QPushButton[flat=true]:hover {{ background: rgba(37,99,168,30); }}
QPushButton[flat=true]:focus {{ border-color: {BLUE}; }}
QLineEdit, QPlainTextEdit, QTextBrowser, QListWidget {{
    background: palette(base); border: {LINE}; border-radius: 5px;
}}
QLineEdit {{ padding: 4px; }}
QLineEdit:focus, QPlainTextEdit:focus {{ border-color: {BLUE}; }}
QComboBox {{ min-height: 26px; }}
QListWidget {{ outline: none; }}
QListWidget::item {{ padding: 6px; border-radius: 4px; }}
QListWidget::item:hover:!selected:enabled {{ background: rgba(37,99,168,22); }}
QListWidget::item:selected:focus {{ border: 2px solid palette(text); padding: 0 4px; }}

QWidget#card {{ background: palette(base); border: {LINE}; border-radius: 8px; }}
QWidget#card QScrollArea, QWidget#card QScrollArea > QWidget > .QWidget {{ background: transparent; }}
QListWidget#lines::item {{ padding: 9px 8px; border-bottom: {LINE}; }}
QWidget#side, QWidget#steps {{ background: palette(base); border-right: {LINE}; }}
QWidget#side QListWidget {{ border: none; background: transparent; margin: 0 8px; }}
QListWidget#pages::item {{ padding: 4px 6px; }}
QListWidget#pages::item:disabled {{ padding: 0 2px; }}
QListWidget#clients::item {{ padding: 9px 6px; }}
QWidget#strip {{ background: palette(base); border-top: {LINE}; border-left: 6px solid {GREY}; }}
QWidget#strip[state=good] {{ border-left-color: {GREEN}; }}
QWidget#strip[state=warning] {{ border-left-color: {AMBER}; }}
QWidget#strip[state=problem] {{ border-left-color: {RED}; }}
"""


def style_for(palette: QPalette) -> str:
    """Explanations are paler than the system's text, and still have a contrast above 7 to 1 on white."""
    red, green, blue = (ink := palette.text().color()).red(), ink.green(), ink.blue()
    pale = "QLabel[role=help], QLabel[role=about], QListWidget#pages::item:disabled"
    return f"{STYLE}{pale} {{ color: rgba({red},{green},{blue},180); }}"
