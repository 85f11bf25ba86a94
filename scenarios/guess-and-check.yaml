title: Checking distances is cheaper than finding them
notes: |
  `sssp/memory` runs Dijkstra's algorithm in the prover's memory, heap and all.
  `sssp/guess` lets the prover guess the distances, and looks at each arc once.
  The gap in help grows as log n.
protocol: sssp/guess
input: {generate: grid, rows: 4, max_weight: 9}
seed: 1
sweep:
  protocol: [sssp/memory, sssp/guess]
  input.rows: [4, 8, 16]
