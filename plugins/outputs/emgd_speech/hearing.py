"""Whether speech would be heard, found out without making a sound."""

from contextlib import closing, suppress

from emgd import translate as _
from emgd.audio import working_player
from emgd_speech.mixer.systems import open_mixer

NOWHERE = "auto_null"
"""What PulseAudio and PipeWire play into when the computer has no sound output."""


def why_unheard(output: str) -> str:
    """On this output, or on the usual one, which stands in for one that is gone."""
    dead = _("the computer can play no sound. Connect a loudspeaker, and check its sound settings.")
    if not working_player():
        return dead
    with suppress(Exception), closing(open_mixer()) as mixer:  # with no mixer, no more can be known
        port = max(mixer.ports(), key=lambda port: (bool(output) and port.output == output, port.usual))
        if port.output == NOWHERE:
            return dead
        if mixer.get(port.output, "muted") or max(mixer.get(port.output, "volume")) == 0:
            return _("the computer's sound is muted, so nobody hears the client. Turn it up.")
    return ""
