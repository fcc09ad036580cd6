"""What is printed: the report for the notes, and the carer's sheet."""
