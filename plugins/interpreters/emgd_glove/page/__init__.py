"""The editor's page for the glove."""
