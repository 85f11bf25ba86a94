title: The edges inside a set
notes: |
  One edge, from 0 to 31, keeps this set from being independent. `plant-roots`
  lies about it with a polynomial in two variables, each of degree 4, and wins
  if either coordinate of the secret point is a root: about 8 times in 101.
protocol: induced-edges/two-pass
input: {dataset: karate}
params: {set: [0, 9, 14, 16, 26, 31], t: 3}
field: 101
provers: [honest, plant-roots]
trials: 500
seed: 1
sweep:
  protocol: [induced-edges/two-pass, independent-set/two-pass, independent-set/one-pass]
