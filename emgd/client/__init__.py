"""For programs beside the daemon: requests to it, and live signal shared by it or read directly."""
