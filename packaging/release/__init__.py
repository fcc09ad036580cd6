"""What `build_folder.py` and `try_installs.py` are made of."""
