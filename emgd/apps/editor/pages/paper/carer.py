"""The carer's sheet: one page to pin up by the bed."""

import math
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from emgd import dsp
from emgd.apps.editor.pages.paper.markup import Html, bold, heading, html, paragraph, table
from emgd.apps.editor.pages.paper.notes import client_of
from emgd.apps.editor.pages.paper.sheet import SHARPNESS, WIDTH, Sheet, canvas
from emgd.apps.editor.widgets.drawing import picture
from emgd.apps.tray.icons import SIZE, Look, icon
from emgd.assessment.photograph import photograph_of
from emgd.assessment.records import Records
from emgd.calibration.muscles import muscle_of, placement, title_of
from emgd.dsp.patterns import LONGEST, PAUSE
from emgd.i18n import translate as _
from emgd.profile.model import Binding, Part, Profile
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
        footer.format(profile=profile.path.stem, day=date.today().isoformat()),
    )
    rhythms = list(_rhythms(sheet, profile))
    contact = _("If that does not mend it, ring: {contact}", contact=file.contact or "…" * 20)
    parts = [
        heading(sheet.title, 1),
        paragraph(
            _("emgd turns a muscle's tensing into a switch. Never make it the only way to call for help.")
        ),
        *(
            paragraph(bold(words))
            for words in (" ".join(_cautions(profile)), " ".join(file.advice.split()))
            if words
        ),
        heading(_("Putting it on")),
        _placement(sheet, profile, records),
        *([heading(_("Rhythms")), *rhythms] if rhythms else []),
        heading(_("Signs and warnings")),
        paragraph(
            _(
                "emgd's icon is by the computer's clock. A green ring means all is well. Click it for the menu."
            )
        ),
        table((_("You see or hear"), _("It means"), _("What to do")), _warnings(sheet, profile), (27, 27)),
        paragraph(bold(contact)),
    ]
    sheet.lay_out(html(*parts), one_page=True)
    return sheet


def _cautions(profile: Profile) -> Iterator[str]:
    parts: list[Part[Any]] = [
        *profile.devices.values(),
        *profile.interpreters.values(),
        *profile.outputs.values(),
    ]
    for part in (part for part in parts if part.api >= 3):
        yield from part.factory.for_carers(part.settings)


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
    muscles = filter(None, map(muscle_of, profile.sites.values()))
    steps += dict.fromkeys(muscle.caution for muscle in muscles if muscle.caution)
    if not profile.sites:
        steps.append(_("Put the sensor on as in the photograph, the same way round each time."))
    if places or not profile.sites:
        steps += [
            _("Clean and dry the skin. Leave out skin that is red or sore, and tell the therapist."),
            bold(_("While electrodes are on, run the computer from its battery, or use a USB isolator.")),
        ]
    steps.append(_("Ask them to try it before you leave the room."))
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


def troubles() -> list[tuple[str, str, str]]:
    """Words of emgd's own messages, with what they mean and what to do."""
    tired = _("Let them rest, and ease the limb. Then choose Calibrate… in the menu.")
    return [
        (_("“flat”"), _("An electrode or lead is off."), _("Check each one, and the sensor's power.")),
        (_("“clipped”"), _("An electrode is lifting."), _("Press it down, or put on a new one.")),
        (_("“mains hum”"), _("Electrical noise."), _("Unplug chargers. Press the reference down.")),
        (_("“stopped”, “missing”"), _("The sensor is not heard."), _("Check its cable and its battery.")),
        (_("“too fast”"), _("A lead is shaking."), _("Tape it in place.")),
        (_("“faded”, “no longer relaxes”, “stayed up”"), _("The muscle is tired or tight."), tired),
    ]


def _warnings(sheet: Sheet, profile: Profile) -> Iterator[tuple[str, str, str]]:
    def sign(look: Look, words: str) -> Html:
        image = QImage(icon(look).tobytes(), SIZE, SIZE, QImage.Format.Format_RGBA8888).copy()
        return html(sheet.picture(image, 14, 14), " ", bold(words))

    if any("speech" in part.offers for part in profile.outputs.values()):
        stop = _("Go at once. Then choose Stop the call in the menu.")
        yield sign("calling", _("Siren or doorbell")), _("They are calling you."), stop
        wait = patience_s(profile)
        fault = _("A fault has lasted {wait:.0f} s, or the battery is low.", wait=wait)
        meaning = fault if math.isfinite(wait) else _("The computer's battery is low")
        yield sign("calling", _("Bell and a message")), meaning, _("Go at once: they may be unable to call.")
    yield from ((sign("trouble", words), meaning, remedy) for words, meaning, remedy in troubles())
    wake = _("If they cannot wake it, untick Pause in the menu.")
    yield sign("paused", _("Grey bars")), _("emgd is paused."), wake
    night = _("Choose Stand down for the night before you take the electrodes off.")
    yield sign("stood_down", _("Moon")), _("emgd is off duty, and calls nobody."), night
    dead = _("Start emgd again, or restart the computer.")
    yield bold(_("No icon, or a plain siren")), _("emgd is not working."), dead
