"""Proofs of D_F in exact rationals. `prove` finds one with a solver, and `check` needs none."""
