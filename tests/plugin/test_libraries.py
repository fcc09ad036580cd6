"""The libraries, used by their public names as the guide describes them to a plugin's author."""

import gettext
from types import SimpleNamespace
from typing import get_args

import numpy as np
import pytest
from babel.messages import Catalog, mofile

import emgd
from emgd import dsp, gestures, i18n, prediction, training
from emgd.plugin.registry import Registry
from emgd.testing import Contraction, Host, fake_emg
from tests.support import arms
from tests.support.scanning import install_model

SHRUGS = fake_emg(
    9, [Contraction(2, 3, channel=1), Contraction(4.5, 5.5, channel=2), (7, 8)], channels=2, hum=0.02
)
REST, LEFT, RIGHT = SHRUGS.read(0, 2), SHRUGS.read(2, 3), SHRUGS.read(4.5, 5.5)


def test_every_version_of_the_api_up_to_this_one_loads():
    plugins = {str(n): SimpleNamespace(EMGD_API=n) for n in range(1, emgd.API_VERSION + 2)}
    assert [plugin.name for plugin in Registry(plugins).set_aside] == [str(emgd.API_VERSION + 1)]


def test_a_host_s_context_and_a_clip_s_samples_are_of_the_public_types(tmp_path):
    assert isinstance(context := Host(tmp_path).make(emgd.Output).context, emgd.Context)
    assert context.name == "output"
    assert REST.dtype.type is get_args(get_args(emgd.Samples)[1])[0]


def test_an_interpreter_s_context_publishes_to_the_host(tmp_path):
    class Quiet(emgd.Interpreter):
        events = open = process = None

    context = (host := Host(tmp_path)).make(Quiet).context
    assert isinstance(context, emgd.InterpreterContext)
    context.publish({"angle": 30})
    assert host.published == [{"angle": 30}]


def test_a_command_can_ask_what_the_installed_plugins_offer():
    assert issubclass(emgd.offered("devices")["simulator"], emgd.Device)
    assert "simulator" not in emgd.offered("outputs")


def lacks(thing, protocol):
    return [name for name in vars(protocol) if not name.startswith("_") and not hasattr(thing, name)]


def test_a_user_s_file_and_the_remedies_for_it(tmp_path):
    (path := tmp_path / "map.toml").write_text('version = 1\nkey = "é"', encoding="utf-16")
    assert emgd.read_toml(path, "map", 1) == {"version": 1, "key": "é"}
    with pytest.raises(emgd.EmgdError, match=r"newer emgd.*a map of version 0"):
        emgd.read_toml(path, "map", 0)
    assert emgd.suggest("Lefr", ["left", "right"]) == "did you mean 'left'?"
    assert emgd.suggest("up", ["left", "right"]) == "choose from left, right"


def test_text_is_translated_where_there_is_a_translation(tmp_path, monkeypatch):
    (catalogue := Catalog("eo")).add("Yes", "Jes")
    with (tmp_path / "eo.mo").open("w+b") as file:
        mofile.write_mo(file, catalogue)
        file.seek(0)
        esperanto = gettext.GNUTranslations(file)
    monkeypatch.setattr(i18n, "_catalogue", lambda: esperanto)
    assert [emgd.translate(text) for text in ("Yes", "No", "")] == ["Jes", "No", ""]


@pytest.mark.parametrize("kind", [dsp.Switch, dsp.Threshold])
def test_a_detector_gives_edges_and_a_site_events(kind):
    detector = kind.calibrate(REST[:, 0], LEFT[:, 0], 1000)
    assert not lacks(detector, dsp.Detector)
    edges = detector.process(SHRUGS.read(0, 4)[:, 0])
    assert [(type(edge), edge.pressed) for edge in edges] == [(dsp.Edge, True), (dsp.Edge, False)]
    assert [edge.sample for edge in edges] == pytest.approx([2050, 3100], abs=100)
    site = dsp.Site(dsp.Derivation((0,), (1.0,)), kind(detector.calibration, 1000), 1000)
    events = site.process(SHRUGS.read(0, 4))
    assert [event.kind for event in events] == ["press", "hold", "release"]
    assert all(isinstance(event, dsp.SiteEvent) and event.kind in dsp.EVENTS for event in events)


def test_a_pair_tells_left_from_right_and_both():
    takes = enumerate((LEFT, RIGHT))
    calibrations = [dsp.calibrate(REST[:, side], take[:, side], 1000) for side, take in takes]
    measured, crosstalk_known = dsp.calibrate_pair(calibrations, REST, [LEFT, None], 1000)
    assert crosstalk_known == [False, True] and all(isinstance(side, dsp.Side) for side in measured)
    for sides in (measured, [dsp.usual_side(calibration) for calibration in calibrations]):
        sites = [dsp.Site(dsp.derive("single", [n]), dsp.Switch(calibrations[n], 1000), 1000) for n in (0, 1)]
        kinds = [event.kind for event in dsp.Pair(sites, sides, 1000).process(SHRUGS.samples)]
        assert kinds == ["left", "release", "right", "release", "both", "release"]


def test_a_stretch_s_hum_is_assessed_and_a_preset_filters_it_out():
    humming = fake_emg(3, hum=1).samples[:, 0]
    found = dsp.assess(humming, 1000)
    assert isinstance(found, dsp.Assessment) and found.hum > 0.9 and found.missing == 0
    assert dsp.Preset(20, 450, dsp.Mav).filter(1000, [50]).process(humming)[-500:].std() < 0.02


def test_a_rhythm_is_matched_until_it_is_spoilt():
    rhythm = dsp.Rhythm({"call": "short long", "other": "long short"}, hold=100)
    rhythm.add(1000, 1005, 1030, long=False)
    rhythm.add(1100, 1105, 1300, long=True)
    assert (rhythm.matches(), rhythm.onset) == (["call"], 1000)
    rhythm.spoil(1350)
    assert rhythm.matches() == []


def test_a_trained_gesture_is_one_key_and_the_guard_knows_a_loose_electrode():
    trained, samples = arms.trained(), arms.Forearm(seed=5).play(1, ("grasp", 1), 0.5)
    assert isinstance(trained.model.assessment, gestures.Assessment)
    stream = trained.model.stream()
    assert isinstance(stream, gestures.Stream)
    [key] = gestures.Keys(stream).process(samples)
    assert isinstance(key, gestures.Key) and trained.names[key.label] == "grasp"
    guard = training.Guard(trained, arms.signal_of(8))
    assert guard.judge(samples) is None and guard.doubt(key.label, ()) is None
    assert "come off" in guard.judge(samples * np.array([1, 1e4, 1, 1, 1, 1, 1, 1]))


def test_a_model_suggests_what_it_is_lent_and_stores_nothing(tmp_path):
    install_model("en", tmp_path)
    assert get_args(prediction.Language) == ("en", "ja") and prediction.missing("en") == ""
    with prediction.load("en", [("en", "ask zyxwa")] * 3) as model:
        assert not lacks(model, prediction.Model)
        assert model.suggest("ask zyx", 1) == [prediction.Suggestion("zyx", "wa ")]
    assert not list(prediction.History().messages("en"))


def test_a_setting_s_path_stays_on_this_computer(tmp_path):
    assert emgd.local_path(tmp_path, r"maps\mine.toml") == tmp_path / "maps/mine.toml"
    with pytest.raises(emgd.EmgdError, match="another computer"):
        emgd.local_path(tmp_path, r"\\host\share\mine.toml")


def test_a_table_s_first_fault_is_one_line():
    class Map(emgd.Settings):
        rows: int = emgd.setting(help="How many rows.")

    assert emgd.validate(Map, {"rows": 2}).rows == 2
    with pytest.raises(emgd.EmgdError, match=r"^map\.toml: .*did you mean 'rows'\?$"):
        emgd.validate(Map, {"row": 2}, "map.toml")
