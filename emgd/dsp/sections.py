"""Filters as scipy's second-order sections, without importing `scipy.signal`.

That package takes 80 MB, which is as much as all the rest of the engine, and its `sosfilt` spends 95% of a
frame's time on checking its arguments. So the designs are written out here, and scipy's loop is loaded alone.
"""

import math
from collections.abc import Callable
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Loop = Callable[[Array, Array, Array], None]


def butterworth(order: int, corner: float, rate: float, kind: Literal["highpass", "lowpass"]) -> Array:
    k = math.tan(math.pi * corner / rate)
    gain, sign = (1.0, -1.0) if kind == "highpass" else (k, 1.0)
    rows = [[gain, sign * gain, 0, k + 1, k - 1, 0]] * (order % 2)
    for pair in reversed(range(order // 2)):
        damping = 2 * k * math.sin(math.pi * (2 * pair + 1) / (2 * order))
        poles = [k * k + damping + 1, 2 * (k * k - 1), k * k - damping + 1]
        rows.append([gain**2, 2 * sign * gain**2, gain**2, *poles])
    sections = np.array(rows).reshape(-1, 6)
    return np.asarray(sections / sections[:, 3:4])


def notch(line: float, width: float, rate: float) -> Array:
    """`width` is in hertz, between the points of half power."""
    gain, middle = 1 / (1 + math.tan(math.pi * width / rate)), -2 * math.cos(2 * math.pi * line / rate)
    return np.array([[gain, gain * middle, gain, 1, gain * middle, 2 * gain - 1]])


def from_taps(taps: Array) -> Array:
    """A short filter without feedback, whose first tap is not zero."""
    roots = np.roots(taps)
    real = roots[roots.imag == 0].real
    pairs = [(root, root.conjugate()) for root in roots[roots.imag > 0]]
    pairs += zip(real[::2], [*real[1::2], 0.0], strict=False)
    sections = np.array([[1, -(a + b).real, (a * b).real, 1, 0, 0] for a, b in pairs])
    sections[0, :3] *= taps[0]
    return sections


def steady_state(sections: Array) -> Array:
    """The state, as [sections, 2], after an input that has always been 1."""
    b, a = sections[:, :3], sections[:, 3:]
    outputs = np.cumprod(b.sum(axis=1) / a.sum(axis=1))[:, None]
    steps = b * np.vstack([[1.0], outputs[:-1]]) - a * outputs
    return np.column_stack([steps[:, 1] + steps[:, 2], steps[:, 2]])


def _public_loop(sections: Array, x: Array, state: Array) -> None:
    from scipy.signal import sosfilt

    x[:], after = sosfilt(sections, x, zi=state.swapaxes(0, 1))
    state[:] = after.swapaxes(0, 1)


def _find_loop() -> Loop:
    """The loop is not public, so it is tried first, and a scipy that has moved it is only slower."""
    try:
        package: Any = find_spec("scipy.signal")
        spec: Any = PathFinder.find_spec("scipy.signal._sosfilt", package.submodule_search_locations)
        spec.loader.exec_module(module := module_from_spec(spec))
        loop: Loop = module._sosfilt
        loop(np.array([[1.0, 2, 3, 1, 0, 0]]), x := np.ones((1, 2)), state := np.zeros((1, 1, 2)))
        if [*x.flat, *state.flat] == [1, 3, 5, 3]:
            return loop
    except (ImportError, AttributeError, TypeError, ValueError):
        pass
    import scipy.signal  # noqa: F401 (now, since at the first sample it would stall the engine)

    return _public_loop


run = _find_loop()
"""`run(sections, x, state)` filters `x`, [channels, samples], in place, and carries `state`, [channels,
sections, 2]. All three must be contiguous floats."""
