"""What emgd needs of the computer: files, folders, processes, and what differs on Linux, Windows and macOS."""
