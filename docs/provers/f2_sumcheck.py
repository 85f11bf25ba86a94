"""A prover for f2/sumcheck that needs nothing but Python. It serves the default of one bit in each round.

sipsim verify f2/sumcheck updates.txt --prover-command "python f2_sumcheck.py"
"""

import sys
from collections import defaultdict

p = int(input().split()[3])  # sipsim 1 f2/sumcheck FIELD
print("stream", flush=True)  # we do not have the input, so we ask for it

params, f = {}, defaultdict(int)
while (words := input().split()) != ["go"]:
    if words[0] in ("size", "param"):
        params[words[1]] = words[2]
    elif words[0].isdigit():  # an update, after the line `columns index delta`
        f[int(words[0])] += int(words[1])

rounds = int(params["rounds"])
if int(params["universe"]) > 2**rounds:
    sys.exit("this prover binds one bit in each round, so it needs more rounds")

for i in range(1, rounds + 1):
    # The next variable is the highest bit that is left. Along it, each pair of entries is a line.
    half = 2 ** (rounds - i)
    lines = {j % half: (f.get(j % half, 0), f.get(j % half + half, 0)) for j in f}
    g = [sum((a + x * (b - a)) ** 2 for a, b in lines.values()) % p for x in (0, 1, 2)]
    print("send", f"g{i}", 3, *g)
    if i < rounds:
        print("receive", flush=True)
        r = int(input().split()[2])  # challenge list R
        f = {j: (a + r * (b - a)) % p for j, (a, b) in lines.items()}
print("done")
