"""The desktop's mouse and keyboard."""

from emgd import hookimpl

EMGD_API = 3


@hookimpl
def emgd_outputs() -> dict[str, type]:
    from emgd_desktop.glider import Glider
    from emgd_desktop.keyboard import Keyboard
    from emgd_desktop.mouse import Mouse

    return {"mouse": Mouse, "keyboard": Keyboard, "glide": Glider}
