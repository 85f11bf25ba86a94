"""Summands for the sum-check parts."""
