title: Counting triangles with an untrusted helper
notes: |
  The verifier sees the 78 friendships of Zachary's karate club go by once,
  and keeps one number for each member. The prover then sends one polynomial,
  whose values add up to the number of triangles.

  `honest` is always believed. `bluff` changes the answer and is always caught.
  `plant-roots` tells the best possible lie, and wins only if the verifier's
  secret point is one of 66 roots. Its luck runs out as the field grows,
  until no trial shows it. `rare` then finds those roots, and plays them.
protocol: triangles/semi-streaming
input: {dataset: karate}
provers: [honest, bluff, plant-roots]
trials: 1000
rare: true
seed: 1
sweep:
  field: [839, 8009, 2^61-1]
