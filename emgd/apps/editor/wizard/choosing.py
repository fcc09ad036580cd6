"""The wizard's two questions: what the client wants to do, and which muscle they have."""

from PySide6.QtCore import Qt

from emgd.apps.editor.model import naming, templates
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Choice, Listing, Note, check_box, column, label, panel, row
from emgd.apps.editor.wizard.flow import Step
from emgd.calibration.muscles import Muscle, muscle_of, muscles, placement, title_of
from emgd.i18n import language_in_use
from emgd.i18n import translate as _
from emgd.prediction.base import missing
from emgd.ui.drawing import Drawing


class GoalStep(Step):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.heading = _("Goal"), _("What does the client want to do?")
        self.goals = Listing(_("Goals"), self._choose)
        items: list[tuple[str, templates.Goal | None]] = []
        for heading, goals in templates.goals().items():
            items += [(heading, None), *((f"    {goal.title}", goal) for goal in goals)]
        self.goals.offer(items, items[1][1])
        for item in (self.goals.item(at) for at, (_text, goal) in enumerate(items) if not goal):
            font = item.font()
            font.setBold(True)
            item.setFont(font)
            item.setForeground(self.palette().text())
            item.setFlags(Qt.ItemFlag.NoItemFlags)
        self._name, self._about, self._needs = label("", "heading"), label(), Note()
        later = label(_("Everything can be changed later, and a client can have several profiles."), "help")
        self.language, self._words = Choice(_("The client's language"), lambda code: self._speak()), Note()
        offered = templates.languages(session.registry)
        self.language.offer([(name, code) for code, name in offered.items()], language_in_use())
        self._asking = panel(
            column(label(_("The client's language"), "heading"), row(self.language, None), self._words)
        )
        right = column(self._name, self._about, self._needs, self._asking, later, None)
        self.setLayout(row(panel(column(self.goals), 360), (right, 1)))
        self.first = self.goals
        self._choose(self.goals.value)

    @property
    def wanted(self) -> bool:
        return self.document.saved is None

    def _choose(self, goal: templates.Goal) -> None:
        self.session.document = templates.document_for(goal, self.session.client.name, self.session.registry)
        self._name.setText(goal.title)
        self._about.setText(goal.about)
        self._needs.say(_("It needs: {needs}", needs=goal.needs))
        self._asking.setVisible(asks := templates.language_of(self.document) == "en")
        if asks:
            self._speak()

    def _speak(self) -> None:
        templates.set_language(self.document, code := self.language.value)
        lacking = missing(self.session.registry.offers("languages")[code](code))
        few = _("It can be typed and spoken now. For far more suggested words, {remedy}.", remedy=lacking)
        self._words.say(few if lacking else None)


def side_items() -> list[tuple[str, str]]:
    return [(_("The client's right side"), "right"), (_("The client's left side"), "left")]


def muscle_items() -> list[tuple[str, Muscle | None]]:
    named = [(f"{muscle.title}: {muscle.movement.lower()}", muscle) for muscle in muscles()]
    return [*named, (_("Another muscle, or an ordinary switch"), None)]


class MuscleStep(Step):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.heading = _("Muscle"), _("Which muscle can the client use?")
        self.sites = Choice(_("Muscle for"), lambda name: self.refresh())
        self.muscles, self.sides = (
            Listing(_("Muscles"), lambda muscle: self._store()),
            Choice(_("Which side"), lambda side: self._store()),
        )
        self.cloth = check_box(_("The sensor works through cloth"), lambda on: self._store())
        self.drawing, self._where, self._caution = Drawing(), label(), Note()
        self._seen: object = None
        advice = _(
            "Choose one that they can tense at will and then relax, many times without tiring. It need not "
            "move anything: a flicker is enough."
        )
        left = panel(column(self.sites, self.sides, (self.muscles, 1), self.cloth), 360)
        right = column((self.drawing, 100), self._where, self._caution, None)
        self.setLayout(column(label(advice), (row(left, (right, 1)), 1)))
        self.first = self.muscles

    @property
    def wanted(self) -> bool:
        """Where an interpreter shares the sensor, the wiring decides."""
        profile = self.document.profile
        return self.document.saved is None and bool(profile.sites) and not profile.interpreters

    def enter(self) -> None:
        sites = self.document.profile.sites
        if self._seen is not self.document and len(sites) == 1:
            usual = next(muscle for muscle in muscles() if muscle.part == "forearm")
            self.document.set(("sites", *sites), {"muscle": usual.name, "side": "right"})
        self._seen = self.document

    def refresh(self) -> None:
        sites = self.document.profile.sites
        self.sites.offer(((title_of(name, site), name) for name, site in sites.items()), self.sites.value)
        self.sites.setVisible(len(sites) > 1)
        site = sites[self.sites.value]
        muscle, found = muscle_of(site), placement(site)
        self.muscles.offer(muscle_items(), muscle)
        self.sides.offer(side_items(), site.side)
        self.cloth.setChecked(site.preset == templates.THROUGH_CLOTH["preset"])
        self.drawing.present(found.drawing, found.sentence)
        self._where.setText(found.sentence)
        self._caution.say(muscle.caution if muscle else None, "warning")

    def accept(self) -> bool:
        [(name, site), *others] = self.document.profile.sites.items()
        if not others:
            muscle = muscle_of(site)
            naming.rename(self.document, "sites", name, muscle.part if muscle else "muscle")
        return True

    def _store(self) -> None:
        cloth = templates.THROUGH_CLOTH if self.cloth.isChecked() else dict.fromkeys(templates.THROUGH_CLOTH)
        values = templates.settings_for(self.muscles.value) | {"side": self.sides.value} | cloth
        self.document.set(("sites", self.sites.value), values)
