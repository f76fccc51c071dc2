"""Tables of which answers are proved, for the methods that asked for proofs."""

from collections.abc import Iterator

import pandas as pd

from ilpiso.report.comparison import ANSWERED, Study
from ilpiso.report.content import Row, Table, without_empty_columns
from ilpiso.store.proofs import CHECKED, FAILED, MAPPING, PROVED

_ROWS_ON_THE_PAGE = 200
_MEGABYTE = 1e6
_HEADER = (
    *("family", "method", "runs", "answers", "proved", "by mapping", "by file", "unproved"),
    *("mean (MB)", "largest (MB)", "writing (s)", "checking (s)"),
)
#: The heading of each stored column that the list of runs shows.
_LISTED = {
    **{column: column for column in ("family", "instance", "method", "seed", "outcome", "proof")},
    "proof_file": "file",
    "proof_bytes": "bytes",
    "proof_seconds": "writing (s)",
    "check_seconds": "checking (s)",
    "proof_cause": "why not proved",
}


def proof_tables(study: Study) -> Iterator[Table]:
    runs = study.every_seed[study.every_seed["proof"].notna()]
    if runs.empty:
        return
    runs = runs.sort_values(["family_position", "position", "instance", "seed"])
    # A report's own time limit may have turned an answer into a time-out.
    answers = runs["outcome"].isin(ANSWERED) | (runs["proof"] == FAILED)
    yield _overview(study, runs.assign(is_answer=answers))
    if len(unproved := runs[answers & ~runs["proof"].isin(PROVED)]):
        yield _reasons(study, unproved)
    if answers.any():
        yield _listing(study, runs[answers])


def _overview(study: Study, runs: pd.DataFrame) -> Table:
    groups = runs.groupby(["family", "method"], sort=False)
    rows = [(*names, len(group), *_tally(group[group["is_answer"]])) for names, group in groups]
    caption = (
        "Every run of the methods that asked for proofs, with each seed. An answer is proved by its verified "
        "mapping, or by a VIPR file that passed the check. Sizes and mean times are of those files. A size "
        "is that of the text before compression, and neither time is part of the run's."
    )
    return Table(study.name("proofs"), "Proofs", caption, *without_empty_columns(_HEADER, rows))


def _tally(answers: pd.DataFrame) -> Row:
    files, mappings = answers[answers["proof"] == CHECKED], int((answers["proof"] == MAPPING).sum())
    proved, sizes = mappings + len(files), files["proof_bytes"] / _MEGABYTE
    times = files["proof_seconds"].mean(), files["check_seconds"].mean()
    counts = len(answers), proved, mappings, len(files), len(answers) - proved
    return (*counts, sizes.mean(), sizes.max(), *times)


def _reasons(study: Study, unproved: pd.DataFrame) -> Table:
    groups = unproved.groupby(["family", "method", "proof_cause"], sort=False, dropna=False)["instance"]
    rows = [(family, method, len(names), names.iloc[0], why) for (family, method, why), names in groups]
    caption = "These answers rest on the method's word. One whose proof failed counts as wrong."
    header = ("family", "method", "answers", "first instance", "why")
    return Table(study.name("unproved"), "Answers without a proof", caption, header, rows)


def _listing(study: Study, answers: pd.DataFrame) -> Table:
    sizes = [None if pd.isna(size) else int(size) for size in answers["proof_bytes"]]
    listed = answers.assign(proof_bytes=pd.Series(sizes, answers.index, object))[list(_LISTED)]
    columns = without_empty_columns(list(_LISTED.values()), list(listed.itertuples(index=False)))
    caption = "A file's path starts at its campaign's folder."
    title = "The proof of each answer"
    return Table(
        study.name("proofs-by-run"), title, caption, *columns, minor=True, page_rows=_ROWS_ON_THE_PAGE
    )
