"""`emgd demo`."""

from typing import Annotated

import typer

from emgd.cli.common import say
from emgd.errors import EmgdError


def demo(
    headless: Annotated[
        bool, typer.Option("--headless", help="Stay in the terminal, and end by itself.")
    ] = False,
) -> None:
    """See emgd work on a simulated muscle. It touches nothing on the desktop."""
    from emgd.ui import application, has_display
    from emgd.ui.floating.start import choose_platform

    if not headless and has_display():
        try:
            choose_platform()
            app = application()
        except (EmgdError, ImportError) as error:
            say(f"The demo stays in the terminal: {error}")
        else:
            from emgd.demo import windows

            return windows.run(app)

    from emgd.demo import terminal

    return terminal.run()
