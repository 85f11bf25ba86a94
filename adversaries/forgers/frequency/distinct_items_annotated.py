"""A false count for one key of the verifier's summary."""

from adversaries.forgers.common.rehearsed import planted, sending
from protocols.frequency.distinct_items_annotated import frequent_counts, send
from sipsim import Briefing, NotApplicable, Strategy, adversary


@adversary("false-count", "distinct-items/annotated")
def false_count(briefing: Briefing) -> Strategy:
    """Understates one key's count by 1. What is left of that item is then counted as another."""
    keys, counts = frequent_counts(briefing.data, briefing.plan)
    if counts.max(initial=0) < 2:
        raise NotApplicable("no key of the summary comes twice")
    counts[counts.argmax()] -= 1
    return sending(send, briefing.field, briefing.plan, briefing.data, keys, counts)


false_count_planted = planted(false_count)
