"""Which column of a table is which. One rule serves ends, indices, weights, deltas and row numbers:

1. A key that the user gives settles its role.
2. A column's name proposes a role, and the column gets it if its values fit.
3. The roles that remain go to the columns that remain, in order.
4. Where another reading is plausible and would give another input, the user is asked for a key.
5. If a column is left over or taken as a delta, a note says what was taken for what.

`column` gathers the evidence, `ends` weighs it for the two ends of an edge, and `roles` applies the rule.
"""

from sipsim.streams.formats.columns.column import deltas
from sipsim.streams.formats.columns.ends import is_edge_header, names_source_and_target
from sipsim.streams.formats.columns.roles import ENTRY, ITEM, Keys, has_keys, of_edges, of_updates

__all__ = [
    "ENTRY",
    "ITEM",
    "Keys",
    "deltas",
    "has_keys",
    "is_edge_header",
    "names_source_and_target",
    "of_edges",
    "of_updates",
]
