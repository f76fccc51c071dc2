"""Figures, tables and one HTML page, made from stored runs alone."""

from ilpiso.report.drawings import draw_domains, draw_instance

__all__ = ["draw_domains", "draw_instance"]
