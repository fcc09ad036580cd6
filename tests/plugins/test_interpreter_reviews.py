from emgd import Setup, Signal
from emgd.training import GestureSettings
from emgd_braille.interpreter import Braille
from emgd_glove.estimation.interpreter import Bends
from emgd_glove.interpreter import Glove


def known(channels=0):
    signal = Signal(1000, tuple("abcdefgh"[:channels]), ("",) * channels) if channels else None
    return Setup(name="arm", profile="my own", signal=signal)


def causes(interpreter, setup, **settings):
    return [error.cause for error in interpreter.review(interpreter.Settings(**settings), setup)]


def test_braille_names_wrong_channels_once_the_signal_is_known():
    assert causes(Braille, known(), fingers=True) == causes(Braille, known(6), fingers=True) == []
    assert causes(Braille, known(1), fingers=True) == ["fingers take six modules, not 1"]
    assert causes(Braille, known(2), channels=[3]) == ["there is no channel 3"]


def test_gesture_settings_ask_for_training_and_for_channels_that_exist():
    [untrained] = GestureSettings().emgd_review(known())
    assert untrained.remedy == "run `emgd gestures train --profile 'my own' --interpreter arm`"
    settings = GestureSettings(model="arm.model", channels="1-8")
    assert not list(settings.emgd_review(known(8)))
    [missing] = settings.emgd_review(known(4))
    assert missing.cause == "`channels` names channel 8 and the signal has 4"


def test_a_glove_asks_for_calibration_and_for_channels_that_exist():
    assert causes(Glove, known()) == ["the glove is not calibrated"]
    assert causes(Glove, known(7), calibration="hand.toml") == []
    assert causes(Glove, known(1), calibration="hand.toml") == [
        "tdi_channel is 2, but the signal has 1 channel"
    ]


def test_bends_ask_for_training():
    assert causes(Bends, known()) == ["it is not trained"]
