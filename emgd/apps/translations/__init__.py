"""The translators' tool, `python -m emgd.locale`."""
