title: The same coins, again and again
notes: |
  A verifier that has read the stream would like to ask more than once. With one
  message it can: all that the prover learns is each verdict, so `remember` rules
  out two secrets at each question, and four questions give it 8 in 13. Sum-check
  tells its secrets as challenges, and the second question is always lost.
  `plant-roots` learns nothing, and gains nothing.
protocol: f2/annotated
input: {frequencies: [0, 1, 2, 1]}
params: {h: 2}
field: 13
provers: [plant-roots, remember]
trials: exact
seed: 1
sweep:
  protocol: [f2/annotated, f2/sumcheck]
  reuse: [2, 3, 4]
