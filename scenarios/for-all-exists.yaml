title: For all x there is a y, but there is no y for all x
notes: |
  The clauses say that x1 and x2 differ. That is true if x2 may depend on x1,
  and false if it is chosen first. Five rounds take the quantifiers off one at
  a time, and the verifier evaluates the clauses just once. `opposite-value`
  has eight lucky challenges among the five rounds.
protocol: tqbf/sumcheck
input:
  quantifiers: [{forall: 1}, {exists: 2}]
  clauses: [[1, 2], [-1, -2]]
provers: [honest, bluff, opposite-value]
field: 101
trials: 200
seed: 1
sweep:
  input.quantifiers:
    - [{forall: 1}, {exists: 2}]
    - [{exists: 2}, {forall: 1}]
