"""Self-contained HTML pages with plots."""

from emgd.report.page import Page
from emgd.report.plot import Plot

__all__ = ["Page", "Plot"]
