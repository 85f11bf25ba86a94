title: What the hash leaves out
notes: |
  `late-input` writes an honest proof, computes its challenges, and then changes
  the input by small amounts that cancel at exactly that point. If the hash covers
  the input, the challenges change too, and the proof fails. If it does not, the
  verifier accepts a false answer, in a field of 2^61 elements and after one hash.
  This is the "weak Fiat-Shamir" flaw that has been found in deployed systems.
protocol: f2/sumcheck
input: {generate: uniform, universe: 32, length: 100}
provers: [honest, late-input]
seed: 1
sweep:
  fiat_shamir: [true, {omit: [input]}]
