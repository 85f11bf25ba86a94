"""Cheaters written for particular protocols, in the protocols' families. `memory` attacks any simulation."""
