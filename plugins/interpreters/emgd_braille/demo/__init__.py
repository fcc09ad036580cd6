"""`emgd braille demo`: simulated fingers, read by the real stroke finder and writer."""
