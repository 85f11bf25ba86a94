title: Cross edges in one pass against two
notes: |
  Both schemes count the edges between two sets of a graph with 512 vertices,
  and the prover sends the same polynomial in both. The sets come last. With
  one pass the verifier must keep an s by s table of the graph, and help times
  space stays above n^2. With two it keeps a few rows of s words, and at
  t = 8 both costs are below n.
protocol: cross-edges/one-pass
input: {generate: gnp, n: 512, p: 0.02}
params:
  left: [0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377]
  right: [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97]
seed: 1
sweep:
  protocol: [cross-edges/one-pass, cross-edges/two-pass]
  params.t: [2, 4, 8, 16, 32]
