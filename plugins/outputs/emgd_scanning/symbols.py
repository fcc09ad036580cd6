"""Each key's role, which gives its colour, and its icon. Icons are named as Material Design Icons names them."""

from emgd.boards import Cell
from emgd.selection import Target
from emgd_scanning.view import Role


def _all(role: Role, **icons: str) -> dict[str, tuple[Role, str]]:
    return {name: (role, icon.replace("_", "-")) for name, icon in icons.items()}


_BY_NAME = {
    **_all("letter", space=""),
    **_all("yes", yes="check_bold", keep_change="check_bold"),
    **_all("no", no="close_thick", remove="delete", forget_all="delete_sweep", undo_change="undo"),
    **_all("help", alarm="alarm_light", stop_call="bell_off", keep_calling="alarm_light"),
    **_all("phrase", phrase=""),
    **_all("suggestion", spelling=""),
    **_all(
        "speech", speak="volume_high", say="message_text", topics="message_text", talk="account_voice",
        wait="timer_sand", again="repeat", hush="stop", show="fullscreen", history="history",
        read_back="ear_hearing", bell="bell", phrases="text_box", keep="star", keep_here="star",
    ),
    **_all(
        "edit", undo="undo", delete="backspace", delete_word="backspace_outline", clear="eraser",
        forward_delete="backspace_reverse", shift="apple_keyboard_shift", ctrl="apple_keyboard_control",
        alt="apple_keyboard_option", super="apple_keyboard_command", enter="keyboard_return",
        tab="keyboard_tab", escape="keyboard_esc", home="page_first", end="page_last", repeat="repeat",
        page_up="chevron_double_up", page_down="chevron_double_down", word_left="chevron_double_left",
        word_right="chevron_double_right", copy="content_copy", paste="content_paste", cut="content_cut",
        select_all="select_all", undo_in_program="undo_variant", save="content_save", find="magnify",
        next_window="dock_window", new_message="message_plus", to_message="pencil", to_top="page_first",
        earlier="chevron_left", later="chevron_right", to_topic="folder_move", new_topic="folder_plus",
        arrange="swap_vertical", dakuten="", handakuten="", small="", kanji="",
    ),
    **_all(
        "page", letters="keyboard", write="keyboard", numbers="", symbols="", edit="cursor_text",
        correct="cursor_text", more="dots_horizontal", talk_more="dots_horizontal", shortcuts="flash",
        next_page="chevron_right", cancel="arrow_left", boards="view_grid",
    ),
    **_all(
        "pointer", point="crosshairs", pointer="mouse", controls="select_search", programs="apps",
        click="cursor_default_click", drag="cursor_move",
        double_click="gesture_double_tap", right_click="menu", scroll_up="arrow_up", scroll_down="arrow_down",
    ),
    **_all(
        "setting", settings="cog", faster="rabbit", slower="tortoise", move="arrow_all", rest="sleep",
        next_mode="swap_horizontal", private="lock", end_private="lock_open_variant", recalibrate="arm_flex",
        more_sensitive="feather", less_sensitive="weight", louder="volume_plus", quieter="volume_minus",
        next_voice="account_switch", usual_voice="account_check", larger="magnify_plus",
        smaller="magnify_minus", theme="palette", language="translate", by_use="sort", lesson="school",
    ),
}  # fmt: skip
_TOPICS = _all(
    "speech", mine="star", voice="microphone", chat="chat", care="hand_heart", position="bed",
    pain="lightning_bolt", where="human", breathing="lungs", food="cup_water", feelings="emoticon",
    company="account_group", room="home", medical="stethoscope",
)  # fmt: skip
_BY_ACTION: dict[str, tuple[Role, str]] = {
    "complete": ("suggestion", ""),
    "type": ("letter", ""),
    "say": ("speech", "message-text"),
    "press": ("edit", ""),
    "modifier": ("edit", ""),
    "mode": ("setting", "swap-horizontal"),
}


def symbol(target: Target) -> tuple[Role, str]:
    """A layout's own command decides, then its name for the key, then the kind of thing that it does."""
    name, own_icon = (target.name, target.icon) if isinstance(target, Cell) else ("", "")
    action = target.actions[0].name if target.actions else ""
    if name.startswith("topic:"):
        role, icon = _TOPICS.get(name.removeprefix("topic:"), ("speech", "folder"))
    elif action in _BY_NAME and action not in _BY_ACTION:
        role, icon = _BY_NAME[action]
    else:
        role, icon = _BY_NAME.get(name) or _BY_ACTION.get(action, ("page", ""))
    return "yes" if isinstance(target, Cell) and target.on else role, own_icon or icon
