"""Keep this machine's paths and name out of a store, which is meant to be published."""

import re
import socket
from pathlib import PurePath
from typing import Any

_QUOTED_FOLDER = re.compile(r"""(?<=["'])/[^"'\n]*/(?=[^"'\n/]+["'])""")
_FOLDER = re.compile(r"""(?<![\w.~/}*)\]])/(?:[^\s"'/:,;()]+/)+""")
_LOG_LENGTH = 4000


def without_paths(value: Any) -> Any:
    """`value` with each absolute path in it cut down to its last part.

    >>> without_paths({"command": ["/opt/my solver/run", "--log=/var/log/run.txt", "graphs/p*"]})
    {'command': ['run', '--log=run.txt', 'graphs/p*']}
    """
    if isinstance(value, dict):
        return {name: without_paths(item) for name, item in value.items()}
    if isinstance(value, list):
        return [without_paths(item) for item in value]
    if not isinstance(value, str):
        return value
    return PurePath(value).name if value.startswith("/") else _FOLDER.sub("", value)


def public_log(text: str) -> str:
    """The end of a log, without folders or the host's name."""
    text = _FOLDER.sub("", _QUOTED_FOLDER.sub("", text))
    host = socket.gethostname()
    for name in filter(None, (host, host.partition(".")[0])):
        text = re.sub(rf"(?<![\w-]){re.escape(name)}(?![\w-])", "HOST", text)
    return text.strip()[-_LOG_LENGTH:]
