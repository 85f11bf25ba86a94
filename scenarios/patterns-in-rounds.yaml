title: Patterns in k - 2 rounds
notes: |
  Triangles, 4-cycles and 4-cliques in Zachary's karate club. The verifier keeps
  a few words for each vertex, and each round binds one more vertex of the
  pattern. Compare the help with that of `small-patterns`, which has one message.
protocol: subgraphs/sumcheck
input: {dataset: karate}
provers: [honest, plant-roots]
seed: 1
sweep:
  params.pattern:
    - [[0, 1], [1, 2], [2, 0]]
    - [[0, 1], [1, 2], [2, 3], [3, 0]]
    - [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]
