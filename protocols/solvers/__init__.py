"""What the honest provers of several families compute. Those of one family are in its own `solvers`.

No verifier relies on this code, and no problem takes its truth from it.
"""
