title: "Lesson 9: error in the real field"
notes: |
  Ten rounds of sum-check, modulo 2^61-1. No trial will ever see either cheater
  win. `rare` varies one coin at a time, solves for the values at which the
  failing check would hold, and counts those that really fool the verifier.
protocol: f2/sumcheck
input: {generate: uniform, universe: 1024, length: 100}
provers: [bluff, plant-roots]
trials: 1000
rare: true
seed: 1
