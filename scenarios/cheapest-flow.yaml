title: The cheapest way to ship
notes: |
  Two factories supply two shops, partly through a depot. The verifier never
  holds the network. It turns each arc into a few terms of a linear program, and
  checks the prover's flow and prices against a fingerprint of that.
protocol: min-cost-flow/lp
input:
  supplies: {north: 5, south: 4, east: -6, west: -3}
  arcs:  # from, to, capacity, cost of a unit
    - [north, depot, 4, 1]
    - [south, depot, 4, 2]
    - [depot, east, 5, 1]
    - [depot, west, 3, 2]
    - [north, east, 3, 4]
    - [south, west, 2, 3]
provers: [honest, suboptimal-point, hidden-edge]
seed: 1
