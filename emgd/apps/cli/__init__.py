"""The `emgd` command. Each subcommand imports what it needs when it runs, so that the quick ones stay quick."""

from emgd.apps.cli.start import main

__all__ = ["main"]
