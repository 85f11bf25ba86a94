"""`sipsim verify` on a pipe: `python -m benchmarks.piping [MILLIONS ...]`. It needs a Unix.

The stream is one random million of updates, written again and again. No prover could hold it, so the proof is
made from the vector that it adds up to.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import sipsim

UNIVERSE, MILLION = 2**20, 10**6


def measure(millions: int) -> dict[str, float]:
    """The CPU seconds and the peak memory of the verifier's whole process."""
    rng = np.random.default_rng(1)
    index, delta = rng.integers(UNIVERSE, size=MILLION), rng.integers(-2, 6, size=MILLION)
    text = "".join(map("{} {}\n".format, index.tolist(), delta.tolist())).encode()
    vector = millions * np.bincount(index, delta, UNIVERSE).astype(np.int64)
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "proof")
        sipsim.prove("f2/annotated", {"frequencies": vector}, out=proof)
        command = [
            sys.executable,
            "-m",
            "sipsim",
            "verify",
            "f2/annotated",
            "-",
            "--proof",
            str(proof),
            "--json",
        ]
        # A fresh launcher, since a child's peak memory begins at that of the process that forked it.
        launcher = [sys.executable, "-S", "-c", _LAUNCHER, *command]
        with subprocess.Popen(launcher, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
            assert child.stdin
            for _ in range(millions):
                child.stdin.write(text)
            said, usage = map(json.loads, child.communicate()[0].splitlines())
    assert (said["answer"], said["updates"]) == (int(vector @ vector), millions * MILLION), said
    return {
        "seconds": usage[0] + usage[1],
        "peak_bytes": usage[2] * (1 if sys.platform == "darwin" else 1024),
    }


_LAUNCHER = """
import json, resource, subprocess, sys
subprocess.run(sys.argv[1:])
print(json.dumps(resource.getrusage(resource.RUSAGE_CHILDREN)[:3]))
"""

if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print("| Updates | CPU seconds | Updates a second | Peak memory |\n|---|---|---|---|")
    for count in map(int, sys.argv[1:] or (2, 20, 200)):
        used = measure(count)
        rate, peak = count / used["seconds"], used["peak_bytes"] / 1e6
        print(f"| {count} million | {used['seconds']:.1f} | {rate:.1f} million | {peak:.0f} MB |", flush=True)
