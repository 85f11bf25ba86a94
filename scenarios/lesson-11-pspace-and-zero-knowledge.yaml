title: "Lesson 11: IP = PSPACE"
notes: |
  No x2 differs from every x1, so this formula is false. `bluff` says that it is
  true, and then sends the true polynomials.
protocol: tqbf/sumcheck
input:
  quantifiers: [{exists: 2}, {forall: 1}]
  clauses: [[1, 2], [-1, -2]]
provers: [honest, bluff]
field: 101
trials: 200
seed: 1
