"""Forgers for the protocols in `protocols.flows`."""
