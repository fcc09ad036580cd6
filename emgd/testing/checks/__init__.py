"""Checks that a plugin keeps the contract that the engine relies on."""
