"""The programs that people meet. Nothing else in emgd imports them."""
