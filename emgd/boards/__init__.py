"""Pages of cells, picture boards, phrases by topic, and their files."""

from emgd.boards.cell import LONGEST_TEXT, Cell, Text
from emgd.boards.layout_file import read_layout
from emgd.boards.library import Library
from emgd.boards.model import Board
from emgd.boards.offer import page_of
from emgd.boards.page import Layout, Page, Topic
from emgd.boards.phrases import PhraseBank
from emgd.system.stored import Stored

__all__ = [
    "LONGEST_TEXT",
    "Board",
    "Cell",
    "Layout",
    "Library",
    "Page",
    "PhraseBank",
    "Stored",
    "Text",
    "Topic",
    "page_of",
    "read_layout",
]
