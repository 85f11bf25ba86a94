title: Ask twice, square the error
notes: |
  The false polynomial of `plant-roots` is true at 6 of the 13 secret points.
  With `repeat`, each copy of the verifier has a secret of its own, and all must
  accept. The chance is then 6/13, 36/169 and 216/2197, while help and space
  only add up. Every draw of the coins is tried.
protocol: f2/annotated
input: {frequencies: [1, 0, 2, 0, 0, 1, 1, 0]}
params: {h: 4}
field: 13
provers: [plant-roots]
trials: exact
seed: 1
sweep:
  repeat: [1, 2, 3]
