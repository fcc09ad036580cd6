"""The posture bars."""
