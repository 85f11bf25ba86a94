title: The triangle schemes side by side
notes: |
  Every scheme counts the 45 triangles of Zachary's karate club, at its default
  shape. The first four send one message, so their help times space must grow
  as n^2 at least. `triangles/semi-streaming` keeps to that line.

  At n = 34 no scheme is under the line, since each verifier holds a few dozen
  words whatever n is. Follow the curves: `triangles/sumcheck` and
  `triangles/three-round` pass under it before n = 300, and fall ever further.
  Two rounds are not enough for `triangles/two-round` to do so.
protocol: triangles/semi-streaming
input: {dataset: karate}
seed: 1
sweep:
  protocol:
    - triangles/matrix-product
    - triangles/tradeoff
    - triangles/frugal
    - triangles/semi-streaming
    - triangles/two-round
    - triangles/three-round
    - triangles/sumcheck
