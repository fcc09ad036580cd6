"""The therapist's editor. `model` holds its logic and imports no Qt; the rest only shows it."""
