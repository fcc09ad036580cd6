"""For a long search with new examples: `pytest tests/fuzz --hypothesis-profile thorough`."""

from hypothesis import settings

settings.register_profile("thorough", settings.get_profile("quick"), derandomize=False, max_examples=1500)
