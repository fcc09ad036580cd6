"""Profiles: their format (`model`, `site`, `pair`), reading (`parse`) and changing one (`edit`, `fields`).

`guide` and `ignoring` find a site's settings. `store` is the user's collection, and `archive` sends one.
"""
