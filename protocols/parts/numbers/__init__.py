"""Integers and the field: reading an element as an integer, numbers wider than the field, lengths in words."""
