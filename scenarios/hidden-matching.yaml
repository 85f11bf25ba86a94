title: A hidden matching
notes: |
  Any one edge of the matching tells the answer, but the two bits that it needs
  have gone by when it arrives. Alone, a verifier needs space of order sqrt(n).
  With two questions to the prover, log n is enough.
protocol: hidden-matching/line
input: {generate: hidden-matching, n: 64}
provers: [honest, plant-roots]
field: 101
trials: 200
seed: 1
sweep:
  input.n: [64, 1024]
