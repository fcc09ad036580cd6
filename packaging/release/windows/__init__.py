"""The installer for Windows, and its trial under Wine."""
