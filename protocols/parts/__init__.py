"""Sub-protocols that several protocols share, a folder for each technique. This is code that a referee must trust.

A part holds the verifier's side, the messages and the costs. It never imports a solver.
"""
