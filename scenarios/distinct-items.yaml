title: Distinct items in a skewed stream
notes: |
  The commonest item comes hundreds of times, so "is not zero" would be a
  polynomial of that degree. Each counter of the verifier's summary takes one
  frequent item out, and lowers the degree for all the others.
protocol: distinct-items/annotated
input: {generate: zipf, universe: 1000, length: 2000}
params: {h: 10}
provers: [honest, plant-roots]
seed: 1
sweep:
  params.k: [10, 40, 160]
