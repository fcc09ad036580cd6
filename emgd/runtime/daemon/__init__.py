"""The daemon: the supervisor, the process of the engine, and what serves its clients."""
