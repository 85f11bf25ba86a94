title: A median that is asked for afterwards
notes: |
  The verifier learns the rank only when 2,000 items have gone by. In one
  message, help and space are each about the square root of the universe. With
  three messages both are logarithmic.
protocol: quantile/annotated
input: {generate: zipf, universe: 65536, length: 2000}
provers: [honest, item-too-large, false-count]
seed: 1
sweep:
  protocol: [quantile/annotated, quantile/line]
  params.rank: [1000, 1980]
