"""The linear relaxation of a model: which variables it lets be positive, proved in exact arithmetic.

A floating-point solver only proposes. `cone` holds the rows as integers, `cone_lp` asks the solver,
`rounding` turns its answer into integers, and `support` keeps what then checks exactly.
"""
