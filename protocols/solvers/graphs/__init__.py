"""Graph algorithms that return their certificates, as libraries do not."""
