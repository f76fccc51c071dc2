"""Bytes in and out: paths, the standard streams and compression."""

import errno
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import IO, BinaryIO

from ilpiso.support.errors import InputError

FilePath = str | os.PathLike[str]

MAX_BYTES = 2_000_000_000
MAX_LINES = 100_000_000
STANDARD_STREAM = "-"
COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_SIGNATURES = {"gzip": rb"\x1f\x8b\x08", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ\x00"}
_CHUNK_BYTES = 1 << 22
_TRUSTED_BYTES = 1 << 26


class DamagedError(InputError):
    """Compressed data is cut short or corrupt."""


def display_name(path: FilePath) -> str:
    return "standard input" if path == STANDARD_STREAM else os.fspath(path)


def plain_suffix(path: FilePath) -> str:
    """The suffix in lower case, before that of any compression.

    >>> plain_suffix("Graph.LAD.gz")
    '.lad'
    """
    file = Path(str(path).lower())
    return file.with_suffix("").suffix if file.suffix in COMPRESSORS else file.suffix


def read_bytes(path: FilePath) -> bytes:
    """The content of a file, or of standard input for `-`, decompressed if it is gzip, bzip2 or xz."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, got {type(path).__name__}")
    name = display_name(path)
    try:
        if path == STANDARD_STREAM:
            data = _joined(_chunks(sys.stdin.buffer, name))
        else:
            with Path(path).open("rb") as stream:
                _check_size(os.fstat(stream.fileno()).st_size, name)
                data = _joined(_chunks(stream, name))
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}") from None
    return _decompress(data, module, name) if (module := _compressor_of(data)) else data


@contextmanager
def streamed(path: FilePath) -> Iterator[io.BufferedReader]:
    """A file of any size to read piece by piece, decompressed as by `read_bytes`."""
    try:
        raw = Path(path).open("rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    with raw:
        if (module := _compressor_of(raw.peek(10))) is None:
            yield raw
            return
        with _noticing_damage(os.fspath(path)), import_module(module).open(raw) as stream:
            yield stream


def write_bytes(path: FilePath, data: bytes) -> None:
    """Write a whole file or leave it as it was. The suffix chooses compression; `-` is standard output."""
    if path == STANDARD_STREAM:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        return
    try:
        with whole_or_nothing(path, quick=False) as stream:
            stream.write(data)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EPIPE):
            raise
        raise InputError(f"{Path(path)}: cannot write it: {error.strerror}") from None


@contextmanager
def whole_or_nothing(path: FilePath, *, quick: bool = True) -> Iterator[IO[bytes]]:
    """A stream that replaces the file only if the block ends well. `quick` compresses faster, and less."""
    file = Path(path)
    with _replacing(file) as stream:
        if (module := COMPRESSORS.get(file.suffix.lower())) is None:
            yield stream
            return
        level = {"preset" if module == "lzma" else "compresslevel": 1} if quick else {}
        if module == "gzip":  # With no name and no date, the same content gives the same bytes.
            packing = import_module(module).GzipFile("", "wb", fileobj=stream, mtime=0, **level)
        else:
            packing = import_module(module).open(stream, "wb", **level)
        with packing:
            yield packing


def draft_folder(path: FilePath) -> Path | None:
    """The folder in which `path` is drafted. None for a device, a pipe, or a file that cannot be replaced."""
    file = Path(path)
    return (
        None if file.exists() and not (file.is_file() and os.access(file, os.W_OK)) else file.resolve().parent
    )


def check_writable(path: FilePath) -> None:
    """Raise InputError now, rather than after long work, if `path` cannot be written."""
    file, code = Path(path), None
    try:
        if file.is_dir() or os.fspath(path).endswith(os.sep):
            code = errno.EISDIR
        elif (folder := draft_folder(file)) and not folder.is_dir():
            code = errno.ENOENT
        elif not os.access(folder or file, os.W_OK):
            code = errno.EACCES
    except OSError as error:
        code = error.errno
    if code:
        raise InputError(f"{file}: cannot write it: {os.strerror(code)}")


@contextmanager
def _replacing(file: Path) -> Iterator[IO[bytes]]:
    if (folder := draft_folder(file)) is None:
        with file.open("wb") as stream:  # A device or a pipe takes it, and anything else says why not.
            yield stream
        return
    draft = folder / f".ilpiso-{os.urandom(6).hex()}"
    try:
        with draft.open("wb") as stream:
            yield stream
        if file.exists():
            draft.chmod(file.stat().st_mode)
        draft.replace(file.resolve())
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _noticing_damage(name: str) -> Iterator[None]:
    import lzma
    import zlib

    try:
        yield
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise DamagedError(f"{name}: the compressed data is truncated or damaged ({error})") from None


def _compressor_of(start: bytes) -> str | None:
    return next((module for module, signature in _SIGNATURES.items() if re.match(signature, start)), None)


def _decompress(data: bytes, module: str, name: str) -> bytes:
    def chunks() -> Iterator[bytes]:
        with import_module(module).open(io.BytesIO(data)) as stream:
            yield from _chunks(stream, name)

    with _noticing_damage(name):
        # Large content is measured before it is kept, so refusing it takes no memory.
        kept, size = [], 0
        for chunk in chunks():
            size += len(chunk)
            if size <= _TRUSTED_BYTES:
                kept.append(chunk)
        return _joined(kept if size <= _TRUSTED_BYTES else chunks())


def _chunks(stream: BinaryIO, name: str) -> Iterator[bytes]:
    size = lines = 0
    while chunk := stream.read(_CHUNK_BYTES):
        size, lines = size + len(chunk), lines + max(chunk.count(b"\n"), chunk.count(b"\r"))
        _check_size(size, name)
        if lines > MAX_LINES:
            raise InputError(f"{name}: the content is longer than the limit of {MAX_LINES:,} lines")
        yield chunk


def _joined(chunks: Iterable[bytes]) -> bytes:
    """Unlike `bytes.join`, this never holds the content twice."""
    whole = io.BytesIO()
    whole.writelines(chunks)
    return whole.getvalue()


def _check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name}: the content is larger than the limit of {MAX_BYTES:,} bytes")
