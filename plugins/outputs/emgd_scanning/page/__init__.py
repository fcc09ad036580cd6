"""The editor's page for the keyboard."""
