"""Running a profile: the dispatcher, the workers that feed it, the daemon and its control channel. No GUI."""
