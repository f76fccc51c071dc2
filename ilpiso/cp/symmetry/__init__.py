"""Symmetry breaking, after Zampelli, Deville and Dupont (JFPC 2006)."""

from ilpiso.cp.symmetry.planning import MODES, Plan, check_mode, ordering_constraints, plan

__all__ = ["MODES", "Plan", "check_mode", "ordering_constraints", "plan"]
