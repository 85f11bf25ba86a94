title: Long walks, short proofs
notes: |
  How many walks of k steps join the two leaders of Zachary's karate club? The
  count is one entry of A^k, here modulo the prime. Each sum-check halves the
  exponent, so a million steps cost a few times what sixteen do.
protocol: walks/sumcheck
input: {dataset: karate}
params: {source: 0, target: 33}
provers: [honest, one-more-walk]
seed: 1
sweep:
  params.k: [16, 1024, 2^20]
