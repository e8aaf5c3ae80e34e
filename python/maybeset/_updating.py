"""Changing a file that other processes may be changing too."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._native import MutableFilter, _FileLock, load

if TYPE_CHECKING:
    from ._native import _KeyType

# The lock of each open block, by its thread and file.
_locks: dict[tuple[int, str], _FileLock] = {}
_forks = 0


def _count_fork() -> None:
    global _forks
    _forks += 1


def _leave_locks_to_parent() -> None:
    """A child shares each lock's open file, and would keep it locked if the parent were killed."""
    while _locks:
        _locks.popitem()[1].release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_count_fork, after_in_parent=_count_fork, after_in_child=_leave_locks_to_parent
    )


@contextmanager
def _locked(path: str) -> Iterator[_FileLock]:
    block = (threading.get_ident(), os.path.realpath(path))
    if block in _locks:
        raise RuntimeError(f"this thread is already updating {path}, and would wait for itself")
    while True:
        forks_before = _forks
        lock = _FileLock(path)
        try:
            _locks[block] = lock
            # A child that was forked during the wait shares this lock, and does not know it.
            if _forks == forks_before:
                yield lock
                return
        finally:
            _locks.pop(block, None)
            lock.release()


@contextmanager
def updating(
    path: str | os.PathLike[str],
    *,
    create: Callable[[], MutableFilter] | None = None,
    key_type: "_KeyType | None" = None,
    xxhash64: bool = False,
) -> Iterator[Any]:
    """Locks the file at `path` and loads it. Leaving the block saves it, except by an exception.

    The command and Rust take the same lock, so updates wait for each other, and none loses
    another's keys. If the file is missing, `create` is called under the lock to make the filter;
    without `create`, that is an error. `key_type` and `xxhash64` are as for `load`.
    """
    if create is not None and not callable(create):
        raise TypeError("create must be a function, such as lambda: BlockedFilter(1000)")
    # The block may change the working directory.
    path = os.fspath(Path(path).absolute())
    with _locked(path) as lock:
        try:
            shared = load(path, key_type=key_type, xxhash64=xxhash64)
            origin = f"{path} holds"
        except FileNotFoundError:
            if create is None:
                raise
            shared = create()
            origin = "create returned"
        if not isinstance(shared, MutableFilter):
            raise TypeError(f"{origin} a {type(shared).__name__}, which cannot be changed")
        yield shared
        if lock.is_held:
            shared.save(path)
