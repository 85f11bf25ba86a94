title: "Lesson 11: IP = PSPACE"
notes: |
  No x2 differs from every x1, so this formula is false. `bluff` says that it is
  true, and then sends the true polynomials. `opposite-value` covers each lie
  with another, and has a chance in each round.
protocol: tqbf/sumcheck
input:
  quantifiers: [{exists: 2}, {forall: 1}]
  clauses: [[1, 2], [-1, -2]]
provers: [bluff, opposite-value]
field: 101
trials: 500
seed: 1
