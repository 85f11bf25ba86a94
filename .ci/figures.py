"""Print the measured costs of one honest trial of every protocol. Fail if one is not correct."""

import sipsim

for name in sorted(protocol["name"] for protocol in sipsim.list()["protocols"]):
    trace = sipsim.trace(name)
    assert trace.outcome == "correct", f"{name}: {trace.outcome}"
    print(name, trace.cost.bits_to_verifier, trace.cost.bits_to_prover, trace.cost.verifier_bits)
