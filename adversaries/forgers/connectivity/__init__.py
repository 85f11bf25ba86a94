"""Forgers for the protocols in `protocols.connectivity`."""
