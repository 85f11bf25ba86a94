"""What `sipsim cost` prints."""

from sipsim.views import words
from sipsim.views.page import QUIET, Page
from sipsim.views.sweep import Json

_UNITS = ("bytes", "kB", "MB", "GB", "TB", "PB", "EB")


def show(estimate: Json, page: Page) -> None:
    values, assumed = estimate["sizes"] | estimate["params"], estimate["assumed"]
    word = max(8, -(-estimate["field"].bit_length() // 8))  # in bytes
    page.say(f"{estimate['protocol']}, by its theorem", "bold")
    page.say(words.settings({key: value for key, value in values.items() if key not in assumed}))
    if assumed:
        page.say(
            f"Assumed, unless you --set them: {words.settings({key: values[key] for key in assumed})}", QUIET
        )
    page.line()
    prime, bound = estimate["prime"], estimate["bound"]
    chance = "vacuous" if bound >= 1 else f"{bound:.3g} on the chance of being fooled"
    lines = [
        ("Help", _amount(estimate["help_words"], word)),
        ("Space", f"{_amount(estimate['space_words'], word)}, and a few dozen for the plan and counters"),
        (
            "Rounds",
            f"{estimate['rounds']:,}, after {words.plural(estimate['passes'], 'pass')} over the stream",
        ),
        ("Prime", f"at least {words.number(prime)}, of {prime.bit_length():,} bits"),
        ("Bound", f"{chance}, with p = {words.number(words.prime(estimate['field']))}"),
    ]
    if (floor := estimate["lower_bound"]) and floor["bits"]:
        ratio = estimate["help_words"] * estimate["space_words"] / floor["bits"]
        lines.append(("Product", f"help times space is {ratio:.3g} times {floor['formula']}"))
    page.terms(lines)
    if estimate["field"] >= 2**63:
        page.line()
        page.say(f"A word has {word} bytes here. sipsim itself runs only in fields below 2^63.", QUIET)


def _amount(count: int, word: int) -> str:
    power = (len(str(count * word)) - 1) // 3
    if power >= len(_UNITS):
        return f"{count:.3g} words" if count < 10**300 else f"{words.number(count)} words"
    return f"{words.plural(count, 'word')} ({count * word / 1000**power:.3g} {_UNITS[power]})"
