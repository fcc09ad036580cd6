"""The tray icon, its menu and the desktop's notifications."""
