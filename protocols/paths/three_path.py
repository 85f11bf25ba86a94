"""Whether there is a path of at most three edges."""

import attrs

from protocols.parts.polynomial.walk_ends import ORDERED, terminals_first
from protocols.paths.hop_distance import HOP_DISTANCE, within

THREE_PATH = attrs.evolve(
    HOP_DISTANCE,
    name="three-path",
    question="Is there a path of at most three edges from the source to the target?",
    params=(*HOP_DISTANCE.params, ORDERED),
    prepare=lambda graph, params: terminals_first(graph, params, params["source"], params["target"]),
    truth=lambda graph, params: within(graph, params, 3),
)
