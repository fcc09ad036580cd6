"""Linux: AT-SPI, over a D-Bus of its own."""
