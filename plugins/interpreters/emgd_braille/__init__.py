"""Finger Braille: strokes, their prosody, and chords."""

EMGD_API = 1
