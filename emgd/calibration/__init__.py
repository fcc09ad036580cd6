"""Fitting a profile to a person: guided calibration, signal to ignore, and storing trained gestures."""
