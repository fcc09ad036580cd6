"""Setting up and calibrating, step by step."""
