"""The one process that may add to a store."""

import fcntl
import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self

from ilpiso.store import files
from ilpiso.store.files import Record
from ilpiso.store.proofs import proof_file
from ilpiso.support.errors import IlpisoError, InputError

_SECONDS_BETWEEN_SYNCS = 1.0


class Writer:
    """Locks a folder until it is closed or its process dies. `records` are the runs found there."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._path = folder / files.RUNS
        self._packed = folder / files.PACKED_RUNS
        self._file = _locked(self._path)
        self._synced = time.monotonic()
        self._mended = False
        try:
            self.records = files.read_records(folder, self._content())
            self.provenance = files.load_provenance(folder)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def append(self, record: Record, proof: bytes | None = None) -> None:
        """Hand the run to the operating system at once, so that it outlives this process.

        `proof` is the content of its proof's file. A run that is made again replaces its old proof too.
        """
        with self._writing():
            if not self._mended:
                self._mend()
            if proof:
                record = record | {"proof_file": proof_file(record["key"])}
                _replace(self.folder / record["proof_file"], proof)
            self._write(files.encode(record))
            if not proof and "proof_file" in self.records.get(record["key"], ()):
                (self.folder / proof_file(record["key"])).unlink(missing_ok=True)
            if time.monotonic() > self._synced + _SECONDS_BETWEEN_SYNCS:
                os.fsync(self._file)
                self._synced = time.monotonic()

    def describe(self, **fields: Any) -> None:
        """Set fields of the provenance. The file is replaced whole or not at all."""
        provenance = files.plain({"format": files.FORMAT} | self.provenance | fields)
        if provenance == self.provenance:
            return
        with self._writing():
            _replace(self.folder / files.PROVENANCE, json.dumps(provenance, indent=1).encode() + b"\n")
        self.provenance = provenance

    def close(self) -> None:
        try:
            with self._writing():
                if self._packed.exists() and not os.fstat(self._file).st_size:
                    self._path.unlink()
                os.fsync(self._file)
        finally:
            os.close(self._file)

    def _content(self) -> bytes:
        # Where locks are POSIX ones, as on NFS, closing a second descriptor of the file would drop ours.
        with os.fdopen(self._file, "rb", closefd=False) as stream:
            stream.seek(0)
            return stream.read()

    def _mend(self) -> None:
        """Make the plain file ready for another line: unpack a gzipped store, and cut off a torn line."""
        if self._packed.exists() and not os.fstat(self._file).st_size:
            self._write(files.read_bytes(self._packed))
            os.fsync(self._file)
            self._packed.unlink()
        content = self._content()
        start = content.rstrip().rfind(b"\n") + 1
        if not files.is_whole(content[start:]):
            os.ftruncate(self._file, start)
        elif not content.endswith(b"\n"):
            self._write(b"\n")
        self._mended = True

    def _write(self, data: bytes) -> None:
        end = os.lseek(self._file, 0, os.SEEK_END)
        try:
            while data:
                data = data[os.write(self._file, data) :]
        except OSError:
            with suppress(OSError):
                os.ftruncate(self._file, end)
            raise

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise IlpisoError(
                f"cannot write to {self.folder}: {error.strerror}. The stored runs are safe, "
                "and the same command goes on from them"
            ) from None


def _replace(path: Path, content: bytes) -> None:
    """Write a whole file or none. The draft of a killed writer has the name that the next one reuses."""
    draft = path.with_name(f"{path.name}.part")
    path.parent.mkdir(exist_ok=True)
    try:
        with draft.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _locked(path: Path) -> int:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o666)
    except OSError as error:
        raise InputError(f"cannot keep runs in {path.parent}: {error.strerror}") from None
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        os.close(file)
        if isinstance(error, BlockingIOError):
            raise InputError(
                f"another campaign is writing to {path.parent}; wait, or use another --out"
            ) from None
        raise InputError(
            f"cannot lock {path}: {error.strerror}; use an --out on another file system"
        ) from None
    if os.fstat(file).st_nlink:
        return file
    os.close(file)  # The writer before us removed its empty file as we opened it.
    return _locked(path)
