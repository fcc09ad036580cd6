"""Every page of the editor, in the order of the sidebar."""

from collections.abc import Callable

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.assessment.progress import ProgressPage
from emgd.apps.editor.pages.assessment.tests import TestsPage
from emgd.apps.editor.pages.bindings import BindingsPage
from emgd.apps.editor.pages.boards import BoardsPage
from emgd.apps.editor.pages.features import FeaturesPage
from emgd.apps.editor.pages.pairs import PairsPage
from emgd.apps.editor.pages.paper.page import PaperPage
from emgd.apps.editor.pages.plugins import plugin_pages
from emgd.apps.editor.pages.profiles import ProfilesPage
from emgd.apps.editor.pages.record import RecordPage
from emgd.apps.editor.pages.reports import ReportsPage
from emgd.apps.editor.pages.research import ResearchPage
from emgd.apps.editor.pages.sensors import SensorsPage
from emgd.apps.editor.pages.sites import SitesPage
from emgd.apps.editor.pages.voices import VoicesPage
from emgd.apps.editor.widgets.screen import Screen
from emgd.i18n import translate as _
from emgd.ui.page import Group

PAGES: list[Callable[[Session], Screen]] = [
    ProfilesPage,
    SitesPage,
    PairsPage,
    SensorsPage,
    VoicesPage,
    BoardsPage,
    BindingsPage,
    FeaturesPage,
    TestsPage,
    ProgressPage,
    PaperPage,
    ResearchPage,
    RecordPage,
    ReportsPage,
]


def headings() -> dict[Group, str]:
    return {
        "client": "",
        "signal": _("Muscles and sensor"),
        "control": _("Talking and doing"),
        "assessment": _("Assessment"),
        "research": _("Research"),
    }


def make_pages(session: Session) -> list[Screen]:
    pages, groups = [*(make(session) for make in PAGES), *plugin_pages(session)], list(headings())
    return sorted(pages, key=lambda page: (groups.index(page.group), page.order))
