"""Graph files: reading, detection by content, and writing."""

from ilpiso.graphs.formats.reading import read_graph, read_graphs, read_instance, read_instances
from ilpiso.graphs.formats.registry import FORMATS
from ilpiso.graphs.formats.source import ReadingWarning
from ilpiso.graphs.formats.writing import write_graph, write_graphs

__all__ = [
    "FORMATS",
    "ReadingWarning",
    "read_graph",
    "read_graphs",
    "read_instance",
    "read_instances",
    "write_graph",
    "write_graphs",
]
