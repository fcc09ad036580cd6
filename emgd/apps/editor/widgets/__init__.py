"""The parts that pages and the wizard share."""
