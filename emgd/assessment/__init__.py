"""Tests of how well a client presses, scans and types, their results, and the settings that follow."""
