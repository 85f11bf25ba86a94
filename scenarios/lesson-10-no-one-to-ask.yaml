title: "Lesson 10: repetition and Fiat-Shamir"
notes: |
  The sum-check of lesson 3, with each challenge taken from a hash. `grind` sends
  a false polynomial that is right at 2 of the 97 points, and tries hash after
  hash until its challenge is one of them, or it has used up its `queries`.
protocol: f2/sumcheck
input: {frequencies: [0, 1, 2, 1]}
field: 97
fiat_shamir: true
provers: [{name: grind, queries: 1}, {name: grind, queries: 16}, {name: grind, queries: 256}]
trials: 100
seed: 1
