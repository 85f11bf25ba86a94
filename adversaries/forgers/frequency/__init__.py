"""Forgers for the protocols in `protocols.frequency`."""
