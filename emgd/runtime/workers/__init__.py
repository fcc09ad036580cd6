"""A thread with a watchdog for each device, interpreter and output."""
