"""An error-free user of the gesture keyboard, who goes only by what its guide shows."""

from emgd import Event, Person, Situation
from emgd.testing import Host
from emgd.training.settings import USUAL
from emgd_virtual_keyboard.output import VirtualKeyboard
from tests.support.arms import THIRTEEN

TWO_ARMS = tuple(f"{arm}.{gesture}" for arm in ("left", "right") for gesture in THIRTEEN)


def one_arm(count=8, gestures=USUAL):
    return tuple(f"arm.{gesture}" for gesture in gestures[-count:])


class Typist:
    def __init__(self, folder, events, predictor=None, **settings):
        self.host, self.made = Host(folder, situation=Situation(events=events), person=Person()), []
        self.keyboard = self.host.make(VirtualKeyboard, prediction=False, **settings)
        self.keyboard.predictor = predictor
        self.keyboard.open()
        self.keyboard.tick()

    @property
    def board(self):
        return self.host.published[-1]["board"]

    @property
    def cells(self):
        return [cell for lines in self.board["panels"] for line in lines for cell in line]

    @property
    def labels(self):
        return [cell["label"] for cell in self.cells]

    @property
    def text(self):
        """As a text field would hold it, with other keys in angle brackets."""
        text = ""
        for _action, arguments in self.host.sent:
            key = arguments.get("key")
            text = (
                text[:-1]
                if key == "backspace"
                else text + {None: arguments.get("text"), "space": " "}.get(key, f"<{key}>")
            )
        return text

    @property
    def accepted(self):
        """As places in `made`, in order."""
        return sorted(n for told in self.host.told for numbers in told["accepted"].values() for n in numbers)

    def make(self, *events):
        for name in events:
            event = Event(*name.split("."), *[self.host.clock.now()] * 3, {"number": len(self.made)})
            if name in self.host.situation.events:
                self.keyboard.gesture(event)
            self.keyboard.observe(event)
            self.keyboard.tick()
            self.made.append(name)

    def wait(self, seconds):
        self.host.clock.sleep(seconds)
        self.keyboard.tick()

    def pick(self, *labels):
        for label in labels:
            self.make(self.cells[self.labels.index(label)]["event"])

    def press(self, *labels):
        """With two arms: each key, wherever its row."""
        for label in labels:
            rows = [each for each in self.labels if each.endswith(" row")]
            for row in rows if label not in self.labels else ():
                self.pick(row)
                there = label in self.labels
                self.pick(row)
                del self.made[-2:]  # the user knows the rows, and need not look
                if there:
                    self.pick(row)
                    break
            self.pick(label)

    def group(self, letters):
        for letter in letters:
            self.make(next(c["event"] for c in self.cells if c["kind"] == "text" and letter in c["label"]))

    def reach(self, label):
        """Through the bunches or further pages of what is on offer."""
        while label not in self.labels:
            self.pick(next((each for each in self.labels if label in each.split()), "More"))
        self.pick(label)

    def menu(self, *labels):
        self.pick("Choose")
        if "Menu" in self.labels:
            self.pick("Menu")
        for label in labels:
            self.reach(label)

    def spell(self, letters):
        """Those whose groups have been given."""
        while not self.board["title"].startswith("Spell"):
            self.pick(next(label for label in ("Spell", "Choose", "More") if label in self.labels))
        for letter in letters:
            self.reach(letter)

    def word(self, word):
        """With one arm: take it once the guide shows it, look further when it is complete, or spell it."""
        letters = word.replace("'", "")
        for letter in letters:
            if (
                not self.board["title"].startswith("Give each")
                and word in self.board["title"].lower().split()
            ):
                break
            self.group(letter)
        for way in ("Choose", "More", None):
            if offered := [c for c in self.cells if c["kind"] == "word" and c["label"].lower() == word]:
                return self.make(offered[0]["event"])
            if self.board["title"].startswith("Spell") or way not in self.labels:
                break
            self.pick(way)
        self.spell(letters)
        if "Space" not in self.labels:
            self.pick("Choose")
        self.pick("Space")
        return None
