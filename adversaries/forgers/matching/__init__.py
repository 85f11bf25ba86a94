"""Forgers for the protocols in `protocols.matching`."""
