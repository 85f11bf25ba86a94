"""Forgers for the protocols in `protocols.classics`."""
