"""From samples to strokes: causal, counted in samples, and the same at any block size."""
