"""What makes two runs the same run."""

import ast
import hashlib
import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ilpiso.campaign.job import Method
from ilpiso.support.errors import InputError

_DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)


def digest(*parts: Any) -> str:
    text = json.dumps(parts, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def text_digest(text: bytes) -> str:
    return hashlib.sha256(text.replace(b"\r\n", b"\n")).hexdigest()


def meaning_digest(code: bytes) -> str:
    """The same for Python code that differs only in comments, docstrings and layout."""
    try:
        return digest(_outline(ast.parse(code)))
    except (SyntaxError, ValueError, RecursionError):
        return text_digest(code)


def file_digest(path: Path) -> str | None:
    """None for a file that cannot be read."""
    try:
        if path.suffix == ".py":
            return meaning_digest(path.read_bytes())
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()[:16]
    except OSError:
        return None


def method_key(method: Method, texts: dict[str, bytes], hashed: Callable[[bytes], str]) -> str:
    """`texts` has the file behind each of a researcher's functions, whose content counts and not its name."""

    def content(value: Any) -> Any:
        if not isinstance(value, str) or value not in texts:
            return value
        if value in method.code:  # A table, not a function.
            return text_digest(texts[value])
        return value.rpartition(":")[2], hashed(texts[value])

    options = {name: content(value) for name, value in method.options.items()}
    limits = method.time_limit, method.memory_limit
    parts = [method.task, content(method.name), method.solver, options, *limits, _program(method)]
    return digest(*parts, method.proof_limit) if method.proof_limit else digest(*parts)


def _outline(node: Any) -> Any:
    """Unlike `ast.dump`, this leaves out empty fields, which are what newer versions of Python add."""
    if isinstance(node, list):
        return list(map(_outline, node))
    if isinstance(node, ast.Constant):
        return repr(node.value)
    if not isinstance(node, ast.AST):
        return node
    fields = dict(ast.iter_fields(node))
    if isinstance(node, _DOCUMENTED) and ast.get_docstring(node) is not None:
        fields["body"] = node.body[1:]
    return type(node).__name__, {name: _outline(value) for name, value in fields.items() if value}


def _program(method: Method) -> Any:
    """A program and the files among its arguments count by their bytes, so a new build runs again."""

    def content(text: str) -> str:
        if not text.startswith("/") or not os.path.isfile(text):  # noqa: PTH113
            return text
        try:
            return hashlib.sha256(Path(text).read_bytes()).hexdigest()
        except OSError as error:
            raise InputError(f"cannot read {text}: {error.strerror}") from None

    if method.program:
        return method.program.model_dump(exclude_defaults=True) | {
            "command": list(map(content, method.program.command))
        }
    return method.binary and content(method.binary)
