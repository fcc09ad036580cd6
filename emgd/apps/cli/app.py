"""The table of commands, and what becomes of a wrong command line."""

from collections.abc import Callable, Iterator
from pkgutil import resolve_name
from typing import Annotated, Any

import typer

from emgd.apps.cli import (
    autostart,
    boards,
    calibrate,
    control,
    demo,
    devices,
    doctor,
    edit,
    gestures,
    inspect,
    models,
    persons,
    plugins,
    profile,
    recordings,
    report,
    run,
    secrets,
    speak,
)
from emgd.apps.cli.common import new_app, say
from emgd.apps.cli.terminal import print_error
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _

COMMANDS: dict[str, Callable[..., None] | typer.Typer] = {
    "demo": demo.demo,
    "run": run.run,
    "edit": edit.edit,
    "calibrate": calibrate.calibrate,
    "gestures": gestures.app,
    "profile": profile.app,
    "persons": persons.app,
    "secrets": secrets.app,
    "boards": boards.app,
    "status": control.status,
    "pause": control.pause,
    "resume": control.resume,
    "stop": control.stop,
    "use": control.use,
    "do": control.do,
    "autostart": autostart.app,
    "devices": devices.devices,
    "doctor": doctor.doctor,
    "record": recordings.record,
    "inspect": inspect.inspect,
    "replay": recordings.replay,
    "report": report.report,
    "speak": speak.speak,
    "models": models.app,
    "plugins": plugins.app,
}


def invoke(arguments: list[str]) -> int:
    """Run a command line, and give its exit status."""
    try:
        return _call(_build(arguments), arguments or ["--help"], "emgd")
    except typer.TyperException as error:
        context, message = getattr(error, "ctx", None), getattr(error, "format_message", error.__str__)()
        if "\n\n" in message:  # a group of commands, given none, answers with its help
            say(message)
        else:
            say(
                _(
                    "emgd: {message} See `{command} --help`.",
                    message=message,
                    command=context.command_path if context else "emgd",
                )
            )
        return 2
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except (EmgdError, OSError) as error:
        return print_error(error)


def _call(app: typer.Typer, arguments: list[str], name: str) -> int:
    command = typer.main.get_command(app)
    for part in parts_with_help(command):
        part.help = _(part.help)
    status = command(arguments, prog_name=name, standalone_mode=False)
    return status if isinstance(status, int) else 0


def parts_with_help(command: Any) -> Iterator[Any]:
    """Among a command, its options and arguments, and its subcommands at any depth."""
    yield from (part for part in (command, *command.params) if getattr(part, "help", None))
    for subcommand in getattr(command, "commands", {}).values():
        yield from parts_with_help(subcommand)


def own_app() -> typer.Typer:
    """Without the plugins' commands."""
    app = new_app("Click, type and speak by tensing a muscle. Begin with `emgd demo`.")
    app.callback()(_options)
    for name, command in COMMANDS.items():
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def plugin_app(target: str) -> typer.Typer:
    """From a `Command`'s target, which may be a bare function."""
    if not isinstance(app := resolve_name(target), typer.Typer):
        function, app = app, new_app()
        app.command()(function)
    return app


def _build(arguments: list[str]) -> typer.Typer:
    app = own_app()
    if not arguments or arguments[0] not in COMMANDS:
        from emgd.plugin.registry import Registry

        passing: dict[str, Any] = {"allow_extra_args": True, "ignore_unknown_options": True}
        for name, offered in Registry().offers("commands").items():
            if name not in COMMANDS:
                add = app.command(name, help=offered.help, add_help_option=False, context_settings=passing)
                add(_plugin_command(name, offered.target, arguments[1:]))
    return app


def _plugin_command(name: str, target: str, arguments: list[str]) -> Callable[[], int]:
    def command() -> int:
        try:
            return _call(plugin_app(target), arguments, f"emgd {name}")
        except (EmgdError, OSError, typer.TyperException, typer.Abort):
            raise
        except Exception as error:
            cause = _("the plugin behind '{name}' failed ({error})", name=name, error=describe(error))
            raise EmgdError(cause, remedy=_("tell its author")) from None

    return command


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"emgd {version('emgd')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass
