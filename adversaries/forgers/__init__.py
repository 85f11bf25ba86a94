"""Cheaters written for particular protocols, in the protocols' families. `memory` attacks any simulation.

A file is named after the protocol that it attacks, or after what its protocols have in common.
"""
