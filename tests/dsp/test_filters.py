import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgd.dsp import PRESETS, Filter, Iemg, Mav, Rms


def tone(hertz, rate=4000, seconds=3):
    return np.sin(2 * np.pi * hertz * np.arange(seconds * rate) / rate)


def gain(chain, hertz):
    return chain.process(tone(hertz))[-4000:].std() * np.sqrt(2)


@pytest.mark.parametrize(("hertz", "expected"), [(2, 0.01), (20, 0.707), (100, 1), (450, 0.707), (1900, 0)])
def test_a_band_pass_has_its_corners(hertz, expected):
    assert gain(Filter(4000, highpass=20, lowpass=450), hertz) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("hertz", "expected"), [(50, 0), (100, 0), (150, 0), (125, 1), (200, 1)])
def test_notches_take_harmonics(hertz, expected):
    assert gain(Filter(4000, notches=[50], harmonics=3), hertz) == pytest.approx(expected, abs=0.01)


def test_uenos_chain_has_the_papers_notches():
    gains = [gain(PRESETS["ueno"].filter(4000), hertz) for hertz in (50, 100, 150, 200)]
    assert gains == pytest.approx([0, 0, 1, 0], abs=0.01)


@pytest.mark.parametrize("rate", [10, 34.81, 100, 200, 1000, 48_000])
@pytest.mark.parametrize("name", PRESETS)
def test_an_offset_makes_no_transient_at_any_rate(name, rate):
    filtered = PRESETS[name].filter(rate).process(np.full((int(rate), 2), [512, -9000]))
    assert np.abs(PRESETS[name].envelope(rate).process(filtered)).max() < 1e-3


def test_a_lost_sample_restarts_its_own_channel_only():
    x = np.c_[tone(90), tone(90)] + 500
    x[1000, 0] = np.nan
    y = Filter(4000, highpass=20).process(x)
    assert np.isnan(y).sum() == 1
    assert np.array_equal(y[1001:, 0], Filter(4000, highpass=20).process(x[1001:, 0]))
    assert np.array_equal(y[:, 1], Filter(4000, highpass=20).process(x[:, 1]))


def test_iemg_has_a_time_constant_of_16_ms():
    assert Iemg(10_000).process(-np.ones(160))[-1] == pytest.approx(1 - 1 / np.e, abs=0.005)


def test_mav_settles_on_the_mean_absolute_value():
    assert Mav(4000).process(tone(70))[-1] == pytest.approx(2 / np.pi, abs=0.001)


def test_rms_is_that_of_the_last_300_samples_every_75():
    x = np.random.default_rng(0).normal(size=1000)
    expected = [np.sqrt(np.mean(x[end - 300 : end] ** 2)) for end in range(300, 1001, 75)]
    assert Rms(1000).process(x)[3:] == pytest.approx(expected)


@given(
    make=st.sampled_from([Iemg, Mav, Rms, PRESETS["ueno"].filter]),
    shape=st.sampled_from([(900,), (900, 3)]),
    cuts=st.lists(st.integers(0, 900)),
    lost=st.lists(st.integers(0, 899), max_size=3),
)
def test_any_block_size_gives_the_same_values(make, shape, cuts, lost):
    x = np.random.default_rng(1).normal(5, 1, shape)
    x.flat[lost] = np.nan
    chain = make(1000)
    pieces = np.concatenate([chain.process(block) for block in np.split(x, sorted(cuts))])
    assert np.array_equal(pieces, make(1000).process(x), equal_nan=True)


@pytest.mark.parametrize("options", [{"highpass": 90, "lowpass": 20}, {"lowpass": -1}, {"notches": [0]}])
def test_an_impossible_filter_is_refused(options):
    with pytest.raises(ValueError, match="Hz"):
        Filter(1000, **options)


def test_an_order_is_any_whole_number():
    x = tone(30)
    assert np.array_equal(*(Filter(4000, lowpass=20, order=order).process(x) for order in (4, 4.0)))
    for order in (-1, 2.5):
        with pytest.raises(ValueError, match="order"):
            Filter(4000, lowpass=20, order=order)


@pytest.mark.parametrize("kind", ["i2", "f4", ">f8"])
def test_any_type_and_layout_is_filtered_alike_and_left_as_it_was(kind):
    x = np.random.default_rng(0).integers(-500, 500, (200, 3)).astype(float)
    expected = Filter(1000, highpass=20, notches=[50]).process(x)
    for block in (x.astype(kind), np.asfortranarray(x, kind), x.astype(kind).repeat(2, axis=0)[::2]):
        block.flags.writeable = False
        assert np.array_equal(Filter(1000, highpass=20, notches=[50]).process(block), expected)
