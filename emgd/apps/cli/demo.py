"""`emgd demo`."""

from typing import Annotated

import typer

from emgd.apps.cli.common import event_line, say
from emgd.errors import EmgdError
from emgd.i18n import translate as _


def demo(
    headless: Annotated[
        bool, typer.Option("--headless", help="Stay in the terminal, and end by itself.")
    ] = False,
) -> None:
    """Talk, use a board and click with a simulated muscle. It touches none of your programs."""
    from emgd.system.display import choose_platform
    from emgd.ui import application, has_display

    if not headless and has_display():
        try:
            choose_platform()
            app = application()
        except (EmgdError, ImportError) as error:
            say(_("The demo stays in the terminal: {error}", error=error))
        else:
            from emgd.apps.demo import windows

            return windows.run(app)

    from emgd.apps.demo import terminal

    return terminal.run(lambda routed: event_line(routed.as_json(), as_json=False))
