"""The open windows: one module for each kind of desktop. Plugins use them through `emgd.desktop`."""
