"""What a store says of a run's proof."""

#: A file was written, and it passed the check.
CHECKED = "checked"
#: The answer is a mapping, which was verified and needs no file.
MAPPING = "mapping"
#: A file was written, and its check did not finish.
UNCHECKED = "unchecked"
#: No file was written.
MISSING = "missing"
#: The file failed the check, or the search for it refuted the answer. The run's outcome is `wrong`.
FAILED = "failed"
#: The run gave no answer to prove.
UNANSWERED = "unanswered"

PROVED = (CHECKED, MAPPING)
UNPROVED = (UNCHECKED, MISSING)
SUFFIX = ".vipr.gz"


def proof_file(key: str) -> str:
    """Where a run's proof is kept, from the campaign's folder. Unlike a name, a key is safe and lasts."""
    return f"proofs/{key}{SUFFIX}"
