"""One person's curves from angle to signal: measuring, fitting and inverting them."""
