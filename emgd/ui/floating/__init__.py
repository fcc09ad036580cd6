"""What a plugin's own window is made of: it floats above the desktop, and follows the engine."""
