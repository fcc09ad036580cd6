"""From samples to a muscle's events: streaming, causal, and the same at any block size.

Time is counted in samples, and nothing here reads a clock or a file. See docs/methods.md.
"""

from emgd.dsp.assessment import Assessment, assess
from emgd.dsp.calibration import CalibrationError, calibrate
from emgd.dsp.concerns import Concern
from emgd.dsp.derivations import DERIVATIONS, Derivation, derive
from emgd.dsp.detector import Calibration, Detector, Edge
from emgd.dsp.envelopes import Iemg, Mav, Rms
from emgd.dsp.events import EVENTS, Fault, SiteEvent, Timing
from emgd.dsp.filters import Filter
from emgd.dsp.mains import find_mains
from emgd.dsp.pair import Pair
from emgd.dsp.pair_calibration import calibrate_pair, usual_side
from emgd.dsp.pair_rule import Side
from emgd.dsp.patterns import Rhythm, parse_pattern
from emgd.dsp.presets import PRESETS, Preset
from emgd.dsp.site import Site
from emgd.dsp.switch import Switch
from emgd.dsp.threshold import Threshold

__all__ = [
    "DERIVATIONS",
    "EVENTS",
    "PRESETS",
    "Assessment",
    "Calibration",
    "CalibrationError",
    "Concern",
    "Derivation",
    "Detector",
    "Edge",
    "Fault",
    "Filter",
    "Iemg",
    "Mav",
    "Pair",
    "Preset",
    "Rhythm",
    "Rms",
    "Side",
    "Site",
    "SiteEvent",
    "Switch",
    "Threshold",
    "Timing",
    "assess",
    "calibrate",
    "calibrate_pair",
    "derive",
    "find_mains",
    "parse_pattern",
    "usual_side",
]
