"""What the keys of the room's board say and show. Icons are named as Material Design Icons names them."""

from dataclasses import dataclass

from emgd import translate as _
from emgd.boards import Cell
from emgd.selection import Action
from emgd_home.entity import GONE, UNHEARD, Entity

_ICONS = {
    "light": ("lightbulb-outline", "lightbulb-on"),
    "switch": ("power-plug-off-outline", "power-plug"),
    "cover": ("window-shutter", "window-shutter-open"),
    "fan": ("fan-off", "fan"),
    "media_player": ("television-off", "television"),
    "climate": ("radiator-off", "radiator"),
    "scene": ("creation", "creation"),
}
"""While it is off, and while it is on."""


@dataclass(frozen=True, kw_only=True)
class RoomCell(Cell):
    entity: str
    wish: str = ""
    """Empty for the key that shows how the entity stands, and switches it."""


def as_now(cell: RoomCell, entity: Entity) -> RoomCell:
    if not cell.wish:
        return state_cell(entity, cell.width)
    return next((each for each in controls(entity) if each.wish == cell.wish), cell)


def state_cell(entity: Entity, width: float = 1.0) -> RoomCell:
    # Never a toggle while the state shows: what the user chose must not depend on what changes meanwhile.
    wish = entity.opposite() if entity.known else "toggle"
    words = _words(entity)
    return RoomCell(
        f"{entity.name}: {words}" if words else entity.name,
        (_action(wish, entity),),
        icon=_ICONS[entity.kind][entity.on] if entity.known else "alert-outline",
        width=width,
        on=entity.on,
        entity=entity.id,
    )


def controls(entity: Entity) -> list[RoomCell]:
    """What it can do beside switching, the most wanted first."""
    every = {
        "dimmer": (_("Dimmer"), "brightness-5"),
        "brighter": (_("Brighter"), "brightness-7"),
        "stop": (_("Stop"), "stop"),
        "open_a_little": (_("Open a little"), "chevron-up"),
        "close_a_little": (_("Close a little"), "chevron-down"),
        "play_pause": (_("Pause"), "pause") if entity.state == "playing" else (_("Play"), "play"),
        "quieter": (_("Quieter"), "volume-minus"),
        "louder": (_("Louder"), "volume-plus"),
        "mute": (_("Mute"), "volume-off"),
        "previous": (_("Previous"), "skip-previous"),
        "next": (_("Next"), "skip-next"),
        "cooler": (_("Cooler"), "thermometer-minus"),
        "warmer": (_("Warmer"), "thermometer-plus"),
    }
    if entity.kind == "cover":  # its own key closes it from half open
        every = {"turn_on": (_("Open"), "arrow-collapse-up")} | every
    return [
        RoomCell(label, (_action(wish, entity),), icon=icon, entity=entity.id, wish=wish)
        for wish, (label, icon) in every.items()
        if entity.can(wish)
    ]


def _action(wish: str, entity: Entity) -> Action:
    return Action(f"home.{wish}", {"entity": entity.id})


def _words(entity: Entity) -> str:
    state = entity.state
    if not entity.known:
        return {UNHEARD: _("no connection"), GONE: _("gone")}.get(state, _("out of reach"))
    if entity.kind == "scene":
        return ""
    if state == "unknown":
        return _("not known")
    if entity.kind == "cover":
        if state == "open" and 0 < (position := entity.current_position or 0) < 100:
            return _("{percent}% open", percent=round(position))
        return {"opening": _("opening"), "closing": _("closing"), "closed": _("closed")}.get(state, _("open"))
    if not entity.on:
        return _("off")
    if entity.can("dimmer"):
        return _("on, {percent}%", percent=entity.percent)
    if entity.kind == "climate":
        ends = [entity.target_temp_low, entity.target_temp_high]
        degrees = [
            each for each in ([entity.temperature] if entity.temperature else ends) if each is not None
        ]
        return "–".join(f"{each:g}°" for each in degrees) or _("on")
    if entity.is_volume_muted:
        return _("muted")
    return {"playing": _("playing"), "paused": _("paused")}.get(state, _("on"))
