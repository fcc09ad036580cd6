"""Pages of cells, phrases by topic, and their files."""

from emgd.boards.cell import LONGEST_TEXT, Cell, Text
from emgd.boards.layout_file import read_layout
from emgd.boards.page import Layout, Page, Topic
from emgd.boards.phrases import PhraseBank
from emgd.system.stored import Stored

__all__ = ["LONGEST_TEXT", "Cell", "Layout", "Page", "PhraseBank", "Stored", "Text", "Topic", "read_layout"]
