"""Teaching emgd a person's gestures. The names here are for an interpreter that uses what was taught.

Any interpreter whose settings extend `GestureSettings` is trained by the editor and by `emgd gestures train`.
"""

from emgd.training.adapted import Adapted
from emgd.training.course import Course, how_to
from emgd.training.guard import Guard
from emgd.training.lesson import Lesson, describe
from emgd.training.settings import GestureSettings
from emgd.training.trained import Trained

__all__ = ["Adapted", "Course", "GestureSettings", "Guard", "Lesson", "Trained", "describe", "how_to"]
