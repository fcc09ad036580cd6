import sys

import numpy as np
import pytest

from emgd import EmgdError
from emgd_sound_card.device import SoundCard
from tests.support.boards import emg, presses
from tests.support.contractions import real_and_simulated
from tests.support.libraries import Audio


@pytest.fixture
def audio(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", audio := Audio())
    return audio


@real_and_simulated
def test_emg_on_an_input_ends_as_presses_and_an_overflow_or_a_stop_is_a_fault(source, audio, make):
    (found,) = SoundCard.scan()
    card = make(SoundCard, **found.settings)
    assert card.open().rate == 8000 and (audio.options["device"], audio.options["latency"]) == (3, "low")
    _, _, stream, onsets = emg(source, 8000)
    audio.send(stream)
    assert presses(card.read()[:, 0], 8000, emg(source, 8000)) == pytest.approx(onsets + 0.1, abs=0.2)
    audio.send(np.ones(80), overflow=True)
    assert np.isnan(card.read()[:3]).all()
    audio.active = False
    with pytest.raises(EmgdError, match="has stopped"):
        card.read()


def test_an_absent_input_has_the_list_renewed_but_never_under_another_stream(audio, make):
    for _ in range(2):
        with pytest.raises(EmgdError, match="plug it in"):
            make(SoundCard, input="Line").open()
        make(SoundCard, input="USB Audio, ALSA").open()
    assert audio.restarts == 1


def test_an_input_that_will_not_start_has_the_list_renewed_too(audio, make):
    def refuse():
        raise audio.PortAudioError("Device unavailable")

    audio.start = refuse
    with pytest.raises(EmgdError, match="unavailable"):
        make(SoundCard, input="USB Audio, ALSA").open()
    assert audio.restarts == 1
