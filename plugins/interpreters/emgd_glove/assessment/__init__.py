"""What a therapist measures with the glove: visits, the Wise test, and their report."""
