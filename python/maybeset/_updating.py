"""Changing a file that other processes may be changing too."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._native import MutableFilter, _FileLock, load

if TYPE_CHECKING:
    from ._native import _KeyType

# The process, thread and file of each open block.
_open_blocks: set[tuple[int, int, str]] = set()


@contextmanager
def updating(
    path: str | os.PathLike[str], *, key_type: "_KeyType | None" = None, xxhash64: bool = False
) -> Iterator[Any]:
    """Locks the file at `path` and loads it. Leaving the block saves it, except by an exception.

    The command and Rust take the same lock, so updates wait for each other, and none loses
    another's keys. The file must exist. `key_type` and `xxhash64` are as for `load`.
    """
    # The block may change the working directory.
    path = os.fspath(Path(path).absolute())
    block = (os.getpid(), threading.get_ident(), os.path.realpath(path))
    if block in _open_blocks:
        raise RuntimeError(f"this thread is already updating {path}, and would wait for itself")
    lock = _FileLock(path)
    try:
        _open_blocks.add(block)
        loaded = load(path, key_type=key_type, xxhash64=xxhash64)
        if not isinstance(loaded, MutableFilter):
            raise TypeError(f"{path} holds a {type(loaded).__name__}, which cannot be changed")
        yield loaded
        if lock.is_held:
            loaded.save(path)
    finally:
        _open_blocks.discard(block)
        lock.release()
