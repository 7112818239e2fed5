"""Finds the vspin command, and what `vspin pynn` was asked for."""

import json
import os
import shutil
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import urlparse
from urllib.request import url2pathname

from .errors import SpynnakerException


def launch() -> dict[str, Any]:
    """What `vspin pynn` passed on: `command`, `flags`, `script` and `launcher`. Empty in a notebook."""
    return dict(json.loads(os.environ.get("VSPIN_PYNN_LAUNCH", "{}")))


def find_vspin() -> list[str]:
    """The vspin that launched this script, else the one that this package came from, else the one on the PATH."""
    if command := launch().get("command"):
        return list(command)
    node = shutil.which("node")
    if node is None:
        raise SpynnakerException("vspin needs Node.js 20 or later, and there is no `node` on this Python's PATH")
    for folder in (Path(__file__).parents[2], _installed_from()):
        if folder and (entry := folder.parent.parent / "bin" / "vspin.js").is_file():
            return [node, str(entry)]
    if command := shutil.which("vspin"):
        return [command]
    raise SpynnakerException(
        "The vspin that this package was installed from has moved. "
        "Put `vspin` on the PATH, or `pip install` its packages/pynn folder again."
    )


def _installed_from() -> Path | None:
    """pip notes the folder that it installed a package from (PEP 610)."""
    try:
        note = metadata.distribution("vspin-pynn").read_text("direct_url.json")
    except metadata.PackageNotFoundError:
        return None
    url = urlparse(json.loads(note)["url"]) if note else None
    return Path(url2pathname(url.path)) if url and url.scheme == "file" else None
