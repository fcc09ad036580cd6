"""Hand assessment with a sensory glove and EMG."""

EMGD_API = 1
