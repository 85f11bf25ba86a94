"""Lists that witness an answer (forests, partitions, duals), and how a small verifier checks their form."""
