title: Grinding through hashes
notes: |
  Fiat-Shamir makes sum-check one message, whose challenges are hashes. The prover
  can now see a challenge before it commits to it, and try again. Each try hits one
  of 2 roots among 97 points, so `grind` wins with chance 1 - (1 - 2/97)^queries.
  A field must be far larger than the number of hashes that anyone can compute.
protocol: f2/sumcheck
input: {frequencies: [0, 1, 2, 1]}
field: 97
fiat_shamir: true
provers:
  - honest
  - {name: grind, queries: 1}
  - {name: grind, queries: 4}
  - {name: grind, queries: 16}
  - {name: grind, queries: 64}
  - {name: grind, queries: 256}
trials: 200
seed: 1
