"""Forgers for the protocols in `protocols.counting`."""
