"""What only this family's honest provers compute. No verifier relies on it."""
