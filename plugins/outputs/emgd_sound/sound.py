"""The `sound` output."""

from emgd import EmgdError, Event, Finding, Output, Settings, action, setting, write_atomically
from emgd import translate as _
from emgd_sound import tones
from emgd_sound.player import REMEDY, Player, players


class SoundSettings(Settings):
    pitch: float = setting(
        880, "How high the tone is. Lower it for age-related hearing loss.", unit="Hz", ge=200, le=4000
    )
    volume: float = setting(50, "How loud, as a share of the computer's own volume.", unit="%", ge=0, le=100)


class Sound(Output):
    """Confirms each press with a tone, and plays a cue when emgd pauses, wakes or changes mode."""

    Settings = SoundSettings
    settings: SoundSettings
    _player: Player | None = None

    def open(self) -> None:
        if not players():
            raise EmgdError(_("There is no program to play sounds with. {remedy}", remedy=REMEDY))
        self._seen = self.context.situation()
        tunes = {"press": tones.PRESS, "pause": tones.PAUSE, "wake": tones.WAKE}
        tunes |= {f"mode{number}": tones.mode(number) for number in range(1, tones.MOST_PIPS + 1)}
        self._cued = float("-inf")
        self._files = {}
        for cue, tune in tunes.items():
            self._files[cue] = file = self.context.data_folder / f"{cue}.wav"
            content = tones.render(tune, self.settings.pitch, self.settings.volume / 100)
            if not file.is_file() or file.read_bytes() != content:  # so a full disk does not silence it
                write_atomically(file, content)
        self._player = Player(self.context)

    def close(self) -> None:
        if self._player:
            self._player.stop()

    def check(self) -> list[Finding]:
        if found := players():
            return [Finding("sound", "ok", _("plays through {found}", found=found[0]))]
        return [Finding("sound", "problem", _("there is no program to play sounds with"), REMEDY)]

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
        return 0.05 if self._player and self._player.watch() else None

    def _announce(self, cue: str) -> None:
        self._cued = self.context.clock.now()
        self._play(cue)

    def _play(self, cue: str) -> None:
        assert self._player
        self._player.play(self._files[cue])
