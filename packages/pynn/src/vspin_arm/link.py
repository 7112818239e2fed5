"""The vspin process that is the board, and the lines of JSON to and from it.

`packages/cli/src/pynn/arm/server.ts` is the other end. The toolchain's Python may lack msgpack.
"""

import atexit
import base64
import contextlib
import functools
import itertools
import json
import os
import subprocess
import sys
import threading
from typing import IO, Any, cast

from . import launch

_BAD_INPUT = 2


class Link:
    def __init__(self) -> None:
        command = [*launch()["command"], "pynn", "--engine", "arm", "--serve"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies = cast(IO[bytes], self._process.stdout)
        self._numbers = itertools.count()
        self._turn = threading.RLock()
        self._closing = False
        self._watcher = threading.Thread(target=self._watch, name="vspin board", daemon=True)
        self._watcher.start()

    def call(self, op: str, **arguments: object) -> Any:
        """Ctrl-C may have cut the last request short, or left its reply unread: hence the first newline and the id."""
        with self._turn:
            number = next(self._numbers)
            line = json.dumps({"id": number, "op": op, **arguments}, default=_encode)
            self._requests.write(f"\n{line}\n".encode())
            self._requests.flush()
            reply = next((each for each in map(json.loads, self._replies) if each["id"] == number), None)
        if reply is None:
            self._watcher.join()
            raise RuntimeError("vspin's board has closed")
        if reply.get("error") == "InputError":
            # The toolchain would catch an exception, and try again.
            print(f"error: {reply['message']}", file=sys.stderr)
            raise SystemExit(_BAD_INPUT)
        if "error" in reply:
            raise RuntimeError(reply["message"])
        return reply["result"]

    def close(self) -> None:
        self._closing = True
        with contextlib.suppress(OSError):
            self._requests.write(b'\n{"op": "close"}\n')
            self._requests.close()
        self._watcher.join()

    def _watch(self) -> None:
        """The toolchain would wait for a dead board for minutes, or for ever."""
        status = self._process.wait()
        if not self._closing:
            print(f"error: vspin's board has ended, with status {status}.", file=sys.stderr, flush=True)
            with contextlib.suppress(OSError, ValueError):
                sys.stdout.flush()
            os._exit(1)


@functools.cache
def link() -> Link:
    return Link()


@atexit.register
def _close() -> None:
    if link.cache_info().currsize:
        link().close()


if hasattr(os, "register_at_fork"):
    # A forked child gets a board of its own.
    os.register_at_fork(after_in_child=link.cache_clear)


def _encode(value: Any) -> object:
    """NumPy's numbers as plain ones, and its arrays as their bytes."""
    if value.ndim == 0:
        return value.item()
    return {"type": value.dtype.name, "base64": base64.b64encode(value.tobytes()).decode()}
