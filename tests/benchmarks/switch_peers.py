"""Other people's detectors. Each gives a switch's state at every sample."""

import numpy as np
from scipy import signal


def butter(x, rate, order, band, kind):
    sos = signal.butter(order, band, kind, fs=rate, output="sos")
    return signal.sosfilt(sos, x, zi=signal.sosfilt_zi(sos) * x[0])[0]


def click_converter(r):
    """5 Hz high-pass, rectifier, 16 ms integrator; on at 20% of the maximum, off at 10%."""
    decay = np.exp(-1 / (0.016 * r.rate))
    e = r.x - r.rest.mean() if r.envelope else np.abs(butter(r.x, r.rate, 2, 5, "hp"))
    e = signal.lfilter([1 - decay], [1, -decay], e)
    most = e[r.active_at : r.active_at + len(r.active)].max()
    on, off = e > 0.2 * most, e <= 0.1 * most
    last_crossing = np.maximum.accumulate(np.where(on | off, np.arange(len(e)), 0))
    return on[last_crossing]


def slow_envelope(r):
    """20-450 Hz, rectifier, 1 Hz low-pass; on above 50% of the maximum."""
    band = [20, min(450, 0.475 * r.rate)]
    e = r.x - r.rest.mean() if r.envelope else np.abs(butter(r.x, r.rate, 4, band, "bp"))
    e = butter(e, r.rate, 2, 1, "lp")
    return e > 0.5 * e[r.active_at : r.active_at + len(r.active) + int(0.4 * r.rate)].max()


def neurokit2(r):
    import neurokit2 as nk

    amplitude = nk.emg_amplitude(nk.emg_clean(r.x, sampling_rate=r.rate))
    found, _ = nk.emg_activation(amplitude, sampling_rate=r.rate)
    return found["EMG_Activity"].to_numpy() > 0


def biosppy(r):
    """It marks changes without their direction, so the louder of the two states is taken as pressed."""
    from biosppy.signals import emg

    found = emg.emg(r.x, sampling_rate=r.rate, show=False)
    state = np.searchsorted(found["onsets"], np.arange(len(r.x)), "right") % 2 == 1
    size = np.abs(found["filtered"])
    return ~state if state.any() and size[state].mean() < size[~state].mean() else state
