title: Equality with no prover at all
notes: |
  The vectors differ, but their fingerprints agree when the secret is a root of
  X^3 - X. Every secret is tried, so the verifier errs on exactly 3 of p, with
  nobody cheating.
protocol: equality/fingerprint
input:
  a: {frequencies: [0, 0, 0, 1]}
  b: {frequencies: [0, 1, 0, 0]}
trials: exact
seed: 1
sweep:
  field: [5, 13, 101]
