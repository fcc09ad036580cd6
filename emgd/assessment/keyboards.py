"""A profile's on-screen keyboard, as far as an assessment may know it."""

from dataclasses import dataclass
from typing import Any

from emgd.profile.advice import setup_of
from emgd.profile.model import Profile
from emgd.selection import Method, Sandbox, Selector


@dataclass(frozen=True)
class Keyboard:
    profile: Profile
    name: str
    """Its table among the outputs."""
    factory: type[Selector]

    @classmethod
    def of(cls, profile: Profile) -> "Keyboard | None":
        for name, part in profile.outputs.items():
            if issubclass(part.factory, Selector) and part.factory.step_setting:
                return cls(profile, name, part.factory)
        return None

    def key(self, figure: str) -> str | None:
        """Its own name for "step", "method", "first_delay" or "rest"."""
        return self.factory.step_setting if figure == "step" else self.factory.pace_settings.get(figure)

    def value(self, figure: str) -> Any:
        return getattr(self.profile.outputs[self.name].settings, self.key(figure) or "", None)

    @property
    def methods(self) -> dict[str, type[Method]]:
        return dict(self.profile.outputs[self.name].offered("methods")) if self.key("method") else {}

    def site_for(self, action: str) -> str | None:
        """The muscle that has this job, such as "select"."""
        profile = self.profile
        bound = (each for mode in profile.modes for each in profile.bindings(mode).items())
        sources = (event.partition(".")[0] for event, to in bound if to.name == f"{self.name}.{action}")
        return next((source for source in sources if source in profile.sites), None)

    def second_to(self, site: str) -> str | None:
        """Another muscle on the same sensor, which could move the light."""
        sites = self.profile.sites_on(self.profile.sites[site].device)
        others = [name for name, each in sites if name != site and each.calibration]
        return max(others, key=lambda name: name == self.site_for("next"), default=None)

    def sandbox(self, *, suggestions: bool, **pace: Any) -> Sandbox | None:
        """With these figures in place of the profile's."""
        changes = {key: value for figure, value in pace.items() if (key := self.key(figure))}
        settings = self.profile.outputs[self.name].settings.model_copy(update=changes)
        return self.factory.sandbox(settings, setup_of(self.profile, self.name), suggestions=suggestions)
