"""Comparing multisets in O(1) words, and what that allows: replaying the input, labels, memory checking."""
