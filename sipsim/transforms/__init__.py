"""Repetition, reuse and Fiat-Shamir. Each turns a match into another, around the unchanged verifier."""
