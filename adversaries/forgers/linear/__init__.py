"""Forgers for the protocols in `protocols.linear`."""
