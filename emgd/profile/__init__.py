"""Profiles: their format (`model`, `site`, `pair`), reading (`parse`) and changing one (`edit`, `fields`).

`store` is the user's collection, and `archive` sends one.
"""
