"""One page for each thing that a therapist adjusts."""
