"""Give a campaign's proofs to viprchk, and print their sizes and times for each family.

    ilpiso run experiments/proofs.toml --jobs 1
    python benchmarks/proofs.py out/proofs --viprchk PATH

viprchk is the checker of scipopt/vipr. Build it with -DNDEBUG, without which it crashes on proofs of
infeasibility. Its verdicts are kept in viprchk.tsv in the campaign's folder, so running again resumes.
"""

import argparse
import gzip
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from ilpiso import load_runs
from ilpiso.cli.output import print_line, print_table


def run_viprchk(binary: str, proof: Path) -> tuple[bool, float]:
    """It reads only plain text, and the unpacking is not timed."""
    with tempfile.NamedTemporaryFile(dir=proof.parent) as plain, gzip.open(proof) as packed:
        shutil.copyfileobj(packed, plain)
        plain.flush()
        start = time.perf_counter()
        outcome = subprocess.run([binary, plain.name], capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - start
    return outcome.returncode == 0 and "Successfully verified" in outcome.stdout, seconds


def with_verdicts(runs: pd.DataFrame, folder: Path, binary: str | None) -> pd.DataFrame:
    file, columns = folder / "viprchk.tsv", ["key", "proof_bytes", "accepted", "viprchk_seconds"]
    if not file.exists():
        file.write_text("\t".join(columns) + "\n")

    def joined() -> pd.DataFrame:
        verdicts = pd.read_csv(file, sep="\t", dtype={"key": str, "proof_bytes": "Int64"})
        return runs.merge(verdicts, how="left", on=columns[:2])

    waiting = joined().query("proof_file.notna() and accepted.isna()").sort_values("proof_bytes")
    for run in waiting.itertuples() if binary else ():
        accepted, seconds = run_viprchk(str(binary), folder / run.proof_file)
        with file.open("a") as stream:
            stream.write(f"{run.key}\t{int(run.proof_bytes)}\t{accepted}\t{seconds:.4f}\n")
    return joined()


def summary(name: str, runs: pd.DataFrame) -> list[object]:
    """A proof counts if it passed our check, and the answer and the proof together kept the time limit."""
    runs = runs.assign(total=runs["seconds"] + runs["proof_seconds"], size=runs["proof_bytes"] / 1e6)
    proved = runs[(runs["proof"] == "checked") & (runs["total"] <= runs["time_limit"])]
    spreads = (
        proved[column].astype(float) for column in ("size", "total", "check_seconds", "viprchk_seconds")
    )
    figures = [f"{values.median():.3g} / {values.max():.3g}" for values in spreads]
    return [name, len(runs), len(proved), int(proved["accepted"].eq(True).sum()), *figures]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, help="of a campaign with proof = true")
    parser.add_argument("--viprchk", help="its binary; without it, only the stored verdicts are shown")
    arguments = parser.parse_args()
    runs = with_verdicts(load_runs(arguments.folder), arguments.folder, arguments.viprchk)
    groups = {**dict(list(runs.groupby("family"))), "all": runs}
    header = ["family", "pairs", "proved", "viprchk accepts", "MB", "write s", "verify s", "viprchk s"]
    print_table(header, [summary(str(name), group) for name, group in groups.items()], "Median / largest")
    both = runs.dropna(subset=["check_seconds", "viprchk_seconds"])
    if len(both):
        share = both["check_seconds"].sum() / both["viprchk_seconds"].sum()
        print_line(f"verify takes {share:.2f} of viprchk's time")
    for cause, number in runs["proof_cause"].value_counts().items():
        print_line(f"{number} unproved, as {cause}")
    wrong = runs[runs["accepted"].eq(False) | (runs["proof"] == "failed")]
    print_line(f"Refused by either checker: {len(wrong)} {' '.join(wrong['instance'])}")
    return int(len(wrong) > 0)


if __name__ == "__main__":
    sys.exit(main())
