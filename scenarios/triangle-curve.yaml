title: Triangles along the curve hv = n^2
notes: |
  No one-message scheme for triangles has help times space below order n^2.
  The graph has 128 vertices. `triangles/laconic` runs along that curve, at
  2n^2 words: doubling t doubles its help and halves its space. The other two
  schemes reach space below n, and pay for it with a factor of t.
protocol: triangles/laconic
input: {generate: gnp, n: 128, p: 0.05}
seed: 1
sweep:
  protocol: [triangles/laconic, triangles/small-space, triangles/frugal]
  params.t: [2, 4, 8, 16]
