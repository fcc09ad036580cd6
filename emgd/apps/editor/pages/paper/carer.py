"""The carer's sheet: one page to pin up by the bed."""

import math
from collections.abc import Iterator, Mapping
from datetime import date

from PIL.ImageQt import ImageQt
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from emgd import dsp
from emgd.apps.editor.pages.paper.markup import Html, bold, heading, html, paragraph, table
from emgd.apps.editor.pages.paper.notes import client_of
from emgd.apps.editor.pages.paper.sheet import SHARPNESS, WIDTH, Sheet, canvas
from emgd.apps.editor.widgets.drawing import picture
from emgd.apps.tray.icons import Look, icon
from emgd.assessment.figures import day_title
from emgd.assessment.photograph import photograph_of
from emgd.assessment.records import Records
from emgd.calibration.muscles import placement, title_of
from emgd.dsp.patterns import LONGEST, PAUSE
from emgd.i18n import translate as _
from emgd.profile.model import Binding, Profile
from emgd.runtime.daemon.faults import patience_s

PICTURES_HIGH = 175
MOST_DRAWINGS = 3


def carer_sheet(profile: Profile, records: Records) -> Sheet:
    file, client = records.read(), client_of(profile)
    footer = _(
        "Profile “{profile}”, {day}. Print this again when it changes. emgd is no certified medical device."
    )
    sheet = Sheet(
        _("For the carers of {client}", client=client),
        footer.format(profile=profile.path.stem, day=day_title(date.today())),
    )
    rhythms = list(_rhythms(sheet, profile))
    contact = _("If that does not mend it, ring: {contact}", contact=file.contact or "…" * 20)
    parts = [
        heading(sheet.title, 1),
        paragraph(
            _("emgd turns a muscle's tensing into a switch. Never make it the only way to call for help.")
        ),
        paragraph(bold(file.advice)) if file.advice else "",
        heading(_("Putting it on")),
        _placement(sheet, profile, records),
        *([heading(_("Rhythms")), *rhythms] if rhythms else []),
        heading(_("Signs and warnings")),
        table((_("You see or hear"), _("It means"), _("What to do")), _warnings(sheet, profile), (27, 27)),
        paragraph(bold(contact)),
    ]
    sheet.lay_out(html(*parts), one_page=True)
    return sheet


def _placement(sheet: Sheet, profile: Profile, records: Records) -> Html:
    places = {title_of(n, site): placement(site) for n, site in profile.sites.items() if profile.is_muscle(n)}
    drawings = list(dict.fromkeys(each.drawing for each in places.values() if each.drawing))[:MOST_DRAWINGS]
    pictures = [picture(drawing, 200 * SHARPNESS) for drawing in drawings]
    if (photograph := QImage(str(photograph_of(profile, records)))).isNull():
        with QPainter(photograph := canvas(220, PICTURES_HIGH)) as painter:
            painter.setPen(QColor("#666"))
            painter.drawRect(frame := QRectF(1, 1, 218, PICTURES_HIGH - 2))
            painter.drawText(frame, Qt.AlignmentFlag.AlignCenter, _("Stick a photograph here"))
    pictures.append(photograph)
    sentences: dict[str, list[str]] = {}
    for title, place in places.items():
        sentences.setdefault(place.sentence, []).append(title)
    steps: list[str] = [
        html(bold(f"{', '.join(titles)}. "), sentence) for sentence, titles in sentences.items()
    ]
    if places or not profile.sites:
        steps += [
            _("Clean and dry the skin. Leave out skin that is red or sore, and tell the therapist."),
            bold(_("While electrodes are on, run the computer from its battery, or use a USB isolator.")),
        ]
    steps.append(_("Ask {client} to try it before you leave the room.", client=client_of(profile)))
    words = html(*map(paragraph, steps))
    if len(pictures) <= 2:
        cells = [*(sheet.picture(each, 190, PICTURES_HIGH) for each in pictures), words]
        return table((), [cells], [28] * len(pictures), bare=True)
    cells = [sheet.picture(each, WIDTH / len(pictures) - 12, PICTURES_HIGH - 40) for each in pictures]
    return html(table((), [cells], bare=True), words)


def _sources(profile: Profile) -> Iterator[tuple[str, str, Mapping[str, str], float]]:
    """Whatever listens for rhythms: its name, its title, its patterns, and the seconds from which one is long."""
    for name, site in profile.sites.items():
        yield name, title_of(name, site), site.patterns, site.hold_ms / 1000
    for name, part in profile.interpreters.items():
        if part.api >= 3 and (rhythms := part.factory.rhythms(part.settings)):
            yield name, name.replace("_", " ").capitalize(), *rhythms


def _rhythms(sheet: Sheet, profile: Profile) -> Iterator[Html]:
    """Only those that do something."""
    found: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    longs: dict[float, list[str]] = {}
    for source, title, patterns, long_s in _sources(profile):
        for name, pattern in patterns.items():
            bound = (profile.bindings(mode).get(f"{source}.{name}") for mode in profile.modes)
            meanings = dict.fromkeys(_meaning(binding, name) for binding in bound if binding)
            for meaning in meanings:
                found.setdefault((meaning, dsp.parse_pattern(pattern)), []).append(title)
            if meanings and title not in longs.setdefault(long_s, []):
                longs[long_s].append(title)
    if not found:
        return
    several, names = (
        len(profile.sites) + len(profile.interpreters) > 1,
        {"long": _("long"), "short": _("short")},
    )
    rows = [
        (
            bold(meaning),
            _bars(sheet, words),
            ", ".join(map(names.__getitem__, words)),
            *[", ".join(titles)] * several,
        )
        for (meaning, words), titles in found.items()
    ]
    yield table((), rows, (27, 27))
    for long_s, titles in longs.items():
        times = _(
            "Short is under {long:.2g} s, and long is from that to {longest:.3g} s. Rest for {rest:.2g} s before"
            " and after, and for less than that in between."
        )
        who = f"{', '.join(titles)}: " * (len(longs) > 1)
        yield paragraph(who + times.format(long=long_s, longest=LONGEST * long_s, rest=PAUSE * long_s))


def _meaning(binding: Binding, pattern: str) -> str:
    if binding.name == "daemon.pause":
        return _("Pause, and wake again") if pattern == "wake" else _("Pause")
    if binding.name == "daemon.recalibrate":
        return _("Calibrate again")
    return _("Call for help") if pattern == "help" and binding.spec.while_paused else _(binding.spec.title)


def _bars(sheet: Sheet, words: tuple[str, ...]) -> Html:
    widths = [32 if word == "long" else 10 for word in words]
    with QPainter(image := canvas(sum(widths) + 7 * len(widths), 10)) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor("#17497f"))
        for number, width in enumerate(widths):
            painter.drawRoundedRect(QRectF(sum(widths[:number]) + 7 * number, 0, width, 10), 5, 5)
    return sheet.picture(image, 175, 10)


def _warnings(sheet: Sheet, profile: Profile) -> Iterator[tuple[str, str, str]]:
    def sign(look: Look, words: str) -> Html:
        return html(sheet.picture(ImageQt(icon(look)).copy(), 14, 14), " ", bold(words))

    def notice(words: str) -> Html:
        return sign("trouble", f"“{words}”")

    yield (
        sign("running", _("Green ring")),
        _("All is well."),
        _("Nothing. Click it, by the clock, for the menu."),
    )
    yield (
        sign("paused", _("Grey bars")),
        _("emgd is paused."),
        _("Untick Pause in the menu, if they cannot wake it."),
    )
    if any("speech" in part.offers for part in profile.outputs.values()):
        stop = _("Go at once. Then choose Stop the call in the menu.")
        yield sign("calling", _("Siren or doorbell")), _("They are calling you."), stop
        wait = patience_s(profile)
        fault = _("A fault has lasted {wait:.0f} s, or the battery is low.", wait=wait)
        meaning = fault if math.isfinite(wait) else _("The battery is low.")
        yield sign("calling", _("Bell and a message")), meaning, _("Go at once: they may be unable to call.")
    yield notice(_("flat")), _("An electrode or lead is off."), _("Check each one, and the sensor's power.")
    yield notice(_("clipped")), _("An electrode is lifting."), _("Press it down, or put on a new one.")
    yield notice(_("mains hum")), _("Electrical noise."), _("Unplug chargers. Press the reference down.")
    yield (
        notice(_("stopped”, “missing")),
        _("The sensor is not heard."),
        _("Check its cable and its battery."),
    )
    yield notice(_("too fast")), _("A lead is shaking."), _("Tape it in place.")
    changed = _("Let them rest, and ease the limb. Then choose Calibrate… in the menu.")
    yield notice(_("faded”, “no longer relaxes”, “stayed up")), _("The muscle is tired or tight."), changed
    night = _("Choose Stand down for the night before you take the electrodes off.")
    yield sign("stood_down", _("Moon")), _("Stood down: it calls nobody."), night
    yield bold(_("No icon, or a plain siren")), _("emgd is not working."), _("Restart the computer.")
