"""The vspin process, and the msgpack messages to and from it. `packages/cli/src/pynn` is the other end."""

import atexit
import contextlib
import functools
import itertools
import os
import struct
import subprocess
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import IO, Any, cast

import msgpack
import numpy as np

from .command import find_vspin, launch
from .errors import ConfigurationException, FitError, SpynnakerException

Message = dict[str, Any]

_LENGTH = struct.Struct("<I")
# msgpackr's extension for typed arrays: one byte for the element type, then the elements.
_TYPED_ARRAY = 0x74
_ELEMENT_TYPES = {5: "<i4", 6: "<u4", 7: "<f4", 8: "<f8"}
_ERRORS = {"InputError": ConfigurationException, "FitError": FitError}
_ENDED = "The vspin process has ended, and the simulation with it. Call setup() to start again."


class Link:
    """Requests may come from any thread. Replies and events are read on a thread of the link's own."""

    def __init__(self) -> None:
        self.on_event: Callable[[Message], None] = lambda _event: None
        self._process = subprocess.Popen(
            [*find_vspin(), "pynn", "--serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._numbers = itertools.count()
        self._waiting: dict[int, Future[Any]] = {}
        self._writing = threading.Lock()
        self.alive = True
        threading.Thread(target=self._read, name="vspin link", daemon=True).start()

    def call(self, op: str, **arguments: object) -> Any:
        return self.start(op, **arguments).result()

    def start(self, op: str, **arguments: object) -> Future[Any]:
        number = next(self._numbers)
        body = msgpack.packb({"id": number, "op": op, **arguments}, default=_encode)
        reply: Future[Any] = Future()
        with self._writing:
            if not self.alive:
                raise SpynnakerException(_ENDED)
            self._waiting[number] = reply
            # If the pipe is broken, the reading thread fails this reply with all the others.
            with contextlib.suppress(OSError):
                self._requests.write(_LENGTH.pack(len(body)) + body)
                self._requests.flush()
        return reply

    def close(self) -> None:
        """The process exits when its input ends."""
        with contextlib.suppress(OSError):
            self._requests.close()
        try:
            self._process.wait(5)
        except subprocess.TimeoutExpired:
            self._process.kill()

    def _read(self) -> None:
        # Unbuffered, since Python aborts if it exits while a daemon thread holds a buffer's lock.
        replies = cast(Any, self._process.stdout).raw
        try:
            while (header := _read_exactly(replies, _LENGTH.size)) and (
                body := _read_exactly(replies, _LENGTH.unpack(header)[0])
            ):
                self._deliver(msgpack.unpackb(body, ext_hook=_decode))
        finally:
            with self._writing:
                self.alive = False
            for reply in self._waiting.values():
                reply.set_exception(SpynnakerException(_ENDED))

    def _deliver(self, message: Message) -> None:
        if "event" in message:
            self.on_event(message)
        elif error := message.get("error"):
            self._waiting.pop(message["id"]).set_exception(_ERRORS.get(error, SpynnakerException)(message["message"]))
        else:
            self._waiting.pop(message["id"]).set_result(message["result"])


@functools.cache
def _link() -> Link:
    return Link()


def link() -> Link:
    """Starts the vspin process on first use, and again if it has died."""
    if not _link().alive:
        _link.cache_clear()
    return _link()


def start_early() -> None:
    """Under `vspin pynn` the process will be needed, and it can start while PyNN and Neo are imported."""
    if launch():
        link()


@atexit.register
def _close() -> None:
    if _link.cache_info().currsize:
        _link().close()


if hasattr(os, "register_at_fork"):
    # A forked child starts a vspin of its own, and does not talk over its parent.
    os.register_at_fork(after_in_child=_link.cache_clear)


def _read_exactly(stream: Any, length: int) -> bytearray | None:
    buffer = bytearray(length)
    rest = memoryview(buffer)
    while rest:
        count = stream.readinto(rest)
        if not count:
            return None
        rest = rest[count:]
    return buffer


def _encode(value: object) -> object:
    if isinstance(value, np.ndarray):
        code = 6 if value.dtype == np.uint32 else 8
        return msgpack.ExtType(_TYPED_ARRAY, bytes([code]) + value.astype(_ELEMENT_TYPES[code], copy=False).tobytes())
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"Expected numbers, text, lists or dictionaries, not {value!r}")


def _decode(_extension: int, data: bytes) -> object:
    return np.frombuffer(data[1:], _ELEMENT_TYPES[data[0]])
