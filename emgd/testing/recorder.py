"""An output that only remembers."""

from typing import Any

from emgd.plugin.output import Output, action


class Recorder(Output):
    """Keeps its `calls` as (method, value). `run_profile` offers it as `[outputs.recorder]`."""

    def __init__(self, settings: Any, context: Any) -> None:
        super().__init__(settings, context)
        self.calls: list[tuple[str, Any]] = []

    @action
    def note(self, label: str = "") -> None:
        """Keep a label."""
        self.calls.append(("note", label))

    @action
    def hold(self, key: str = "key") -> None:
        """Put a key among those that are held."""
        self.context.held.add(key)
        self.calls.append(("hold", key))

    @action(releases=True)
    def release(self, key: str = "key") -> None:
        """Take a key from among those that are held."""
        self.context.held.discard(key)
        self.calls.append(("release", key))

    @action(continuous=True)
    def follow(self, level: float) -> None:
        """Keep each value of a level."""
        self.calls.append(("follow", level))

    def release_all(self) -> None:
        """Kept as ("release_all", key) for each key that was held."""
        self.calls += [("release_all", key) for key in sorted(self.context.held)]
        self.context.held.clear()
