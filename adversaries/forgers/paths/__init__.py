"""Forgers for the protocols in `protocols.paths`."""
