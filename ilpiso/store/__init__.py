"""A campaign's folder: `runs.jsonl`, which only grows, `provenance.json`, and any proofs."""

from ilpiso.store.checks import Disagreement, disagreements
from ilpiso.store.files import FORMAT, load_provenance
from ilpiso.store.frame import load_runs
from ilpiso.store.questions import question

__all__ = ["FORMAT", "Disagreement", "disagreements", "load_provenance", "load_runs", "question"]
