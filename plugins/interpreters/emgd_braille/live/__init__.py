"""Braille as it is made, for the editor and the demo. Nothing here types on the desktop."""
