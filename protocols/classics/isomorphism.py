"""Whether two graphs are the same but for the names of their vertices."""

import attrs

from protocols.classics.non_isomorphism import NON_ISOMORPHISM

ISOMORPHISM = attrs.evolve(
    NON_ISOMORPHISM,
    name="isomorphism",
    question="Does some renaming of its vertices turn the graph a into the graph b?",
    truth=lambda graphs, params: not NON_ISOMORPHISM.truth(graphs, params),
)
