"""Hand gestures from several channels of EMG. Pure numpy and scipy, causal, the same at any block size."""

from emgd.gestures.adaptation import Adaptation
from emgd.gestures.assessment import Assessment
from emgd.gestures.errors import GestureError, ModelFileError
from emgd.gestures.keys import Key, Keys
from emgd.gestures.model import GestureModel
from emgd.gestures.storage import MAX_MODEL_BYTES
from emgd.gestures.stream import Decision, Stream
from emgd.gestures.types import REST
from emgd.gestures.wearing import Movement

__all__ = [
    "MAX_MODEL_BYTES",
    "REST",
    "Adaptation",
    "Assessment",
    "Decision",
    "GestureError",
    "GestureModel",
    "Key",
    "Keys",
    "ModelFileError",
    "Movement",
    "Stream",
]
