"""The `sound` output."""

from emgd import EmgdError, Event, Finding, Output, Settings, action, setting
from emgd import translate as _
from emgd.audio import Player, players, write_wav
from emgd_sound import tones

STUCK = 4.0
"""Seconds after which a player counts as hung. No cue lasts half as long."""


class SoundSettings(Settings):
    pitch: float = setting(
        880, "How high the tone is. Lower it for age-related hearing loss.", unit="Hz", ge=200, le=4000
    )
    volume: float = setting(50, "How loud, as a share of the computer's own volume.", unit="%", ge=0, le=100)


class Sound(Output):
    """Confirms each press with a tone, and plays a cue when emgd pauses, wakes or changes mode."""

    title = "Beeps"
    Settings = SoundSettings
    settings: SoundSettings
    _player: Player | None = None

    @property
    def fault(self) -> str | None:  # type: ignore[override]
        failing = self._player and self._player.failures
        return (
            str(EmgdError(_("emgd cannot play its sounds"), remedy=_no_player().remedy)) if failing else None
        )

    def open(self) -> None:
        if not players(brief=True):
            raise _no_player()
        self._seen = self.context.situation()
        tunes = {"press": tones.PRESS, "pause": tones.PAUSE, "wake": tones.WAKE}
        tunes |= {f"mode{number}": tones.mode(number) for number in range(1, tones.MOST_PIPS + 1)}
        self._cued = float("-inf")
        self._files = {}
        for cue, tune in tunes.items():
            self._files[cue] = file = self.context.data_folder / f"{cue}.wav"
            write_wav(file, tones.render(tune, self.settings.pitch, self.settings.volume / 100))
        self._player = Player(self.context.clock.now, self._failed, brief=True)

    def close(self) -> None:
        if self._player:
            self._player.stop()

    def check(self) -> list[Finding]:
        if found := players(brief=True):
            return [Finding(_("sound"), "ok", _("plays through {found}", found=found[0]))]
        return [Finding.of(_("sound"), "problem", _no_player())]

    @action
    def beep(self) -> None:
        """Play the tone."""
        self._play("press")

    def observe(self, event: Event) -> None:
        # A press that wakes emgd or changes its mode is answered by that cue, which it must not cut off.
        if event.kind == "press" and not self.context.situation().paused and event.at > self._cued:
            self._play("press")

    def tick(self) -> float | None:
        before, self._seen = self._seen, self.context.situation()
        now = self._seen
        if now.paused != before.paused:
            self._announce("pause" if now.paused else "wake")
        elif now.mode != before.mode:
            self._announce(f"mode{min(now.modes.index(now.mode) + 1, tones.MOST_PIPS)}")
        return 0.05 if self._player and self._player.busy() else None

    def _announce(self, cue: str) -> None:
        self._cued = self.context.clock.now()
        self._play(cue)

    def _play(self, cue: str) -> None:
        assert self._player
        self._player.play([self._files[cue]], STUCK)

    def _failed(self) -> None:
        if self._player and self._player.failures == 1:
            self.context.notify(str(self.fault))


def _no_player() -> EmgdError:
    return EmgdError(
        _("there is no program to play sounds with"),
        remedy=_("install pipewire-bin, pulseaudio-utils or alsa-utils, and check the sound settings."),
    )
