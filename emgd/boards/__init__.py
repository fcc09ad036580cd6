"""Pages of cells, and their files."""

from emgd.boards.cell import LONGEST_TEXT, Cell, Text
from emgd.boards.layout_file import read_layout
from emgd.boards.page import Layout, Page

__all__ = ["LONGEST_TEXT", "Cell", "Layout", "Page", "Text", "read_layout"]
