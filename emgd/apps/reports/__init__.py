"""The reports that `emgd report` and the editor make. `kinds` has one function for each."""
