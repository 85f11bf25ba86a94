"""Computing the polynomials of the one-message schemes."""
