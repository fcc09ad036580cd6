"""From chords to text."""
