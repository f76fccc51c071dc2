"""Compare filters: prove their domains, explain a pair, and find what tells two of them apart."""

from ilpiso.strength.certification import Certificate, certify
from ilpiso.strength.explanation import Explanation, explain
from ilpiso.strength.polytopes import Inclusion, inclusion
from ilpiso.strength.separation import Separation, separate
from ilpiso.strength.verification import Verdict, verify

__all__ = [
    "Certificate",
    "Explanation",
    "Inclusion",
    "Separation",
    "Verdict",
    "certify",
    "explain",
    "inclusion",
    "separate",
    "verify",
]
