"""The computer's own volume, which a call raises and then puts back."""

from emgd_speech.mixer.loudness import Loudness

__all__ = ["Loudness"]
