title: Convinced, and none the wiser
notes: |
  The two graphs are five-cycles with different names. The prover shuffles one,
  and shows how the shuffle comes from whichever graph the verifier names. No
  message holds the isomorphism, yet each repetition halves a liar's chance.
protocol: isomorphism/zero-knowledge
input:
  a: {edges: [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]]}
  b: {edges: [[0, 2], [2, 4], [4, 1], [1, 3], [3, 0]]}
provers: [honest, tamper]
trials: 50
seed: 1
sweep:
  params.repetitions: [1, 2, 3]
