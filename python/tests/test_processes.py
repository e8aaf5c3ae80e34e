"""Forks, locked updates, and copies of mapped filters."""

import copy
import os
import pickle
import signal
import subprocess
import sys
import threading
import time

import maybeset as ms
import pytest
from test_same_bytes import COMMAND

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")


@pytest.fixture
def path(tmp_path):
    ms.BlockedFilter(1_000, 1e-9).save(tmp_path / "seen")
    return tmp_path / "seen"


def run(script, *arguments):
    """In a process of its own, since this one has other libraries' threads."""
    command = [sys.executable, "-W", "ignore", "-c", script, *arguments]
    subprocess.run(command, check=True, timeout=120)


@needs_fork
def test_a_child_forked_at_any_moment_has_a_working_filter():
    run("""
import os, signal, threading
# Hooks of other libraries run after ours, and let the threads run.
os.register_at_fork(before=lambda: plain.stats(), after_in_child=lambda: signal.alarm(20))
import maybeset, numpy
plain, other = maybeset.BlockedFilter(100_000), maybeset.BlockedFilter(100_000)
filters = [plain, maybeset.ScalableFilter(), maybeset.WindowFilter(ttl=999, grow=True)]
keys = numpy.arange(100_000)
def repeat(work):
    while True:
        work()
for seen in filters:
    seen.add("early")
    for work in (lambda seen=seen: seen.update(keys), lambda seen=seen: seen.contains_many(keys)):
        threading.Thread(target=repeat, args=(work,), daemon=True).start()
threading.Thread(target=repeat, args=(lambda: plain.__ior__(other),), daemon=True).start()
for _ in range(20):
    if os.fork() == 0:
        for seen in filters:
            seen.update(-keys[:100])
            assert "early" in seen and -99 in maybeset.from_bytes(seen.to_bytes())
        os._exit(0)
    assert os.wait()[1] == 0
os._exit(0)
""")


@needs_fork
@pytest.mark.parametrize("imports", ["register(); import maybeset", "import maybeset; register()"])
def test_a_fork_holds_up_no_thread_that_another_hook_waits_for(imports):
    run(f"""
import numpy, os, signal, threading
lock = threading.Lock()
def register():
    release = lock.release
    os.register_at_fork(before=lock.acquire, after_in_parent=release, after_in_child=release)
{imports}
seen, keys, is_inside = maybeset.BlockedFilter(10**5), numpy.arange(10**5), threading.Event()
def work():
    with lock:
        is_inside.set()
        for _ in range(5):
            seen.update(keys)
            seen.stats(), seen == seen, seen.__ior__(seen.copy())
for _ in range(3):
    is_inside.clear()
    threading.Thread(target=work).start()
    is_inside.wait()
    if os.fork() == 0:
        signal.alarm(60)
        os._exit(0 if seen.contains_many(keys).all() else 1)
    assert os.wait()[1] == 0
""")


@needs_fork
def test_a_child_has_every_key_whose_insert_had_returned():
    run("""
import os, signal, threading, time
os.register_at_fork(before=lambda: time.sleep(0.002), after_in_child=lambda: signal.alarm(60))
import maybeset, numpy
# These two move their keys about as they fill.
added = {"elastic": 0, "cuckoo": 0}
filters = {"elastic": maybeset.ElasticFilter(100), "cuckoo": maybeset.CuckooFilter(2_000_000)}
def fill(name):
    for end in range(10_000, 2_000_001, 10_000):
        filters[name].update(numpy.arange(end - 10_000, end))
        added[name] = end
threads = [threading.Thread(target=fill, args=(name,)) for name in filters]
for thread in threads:
    thread.start()
for _ in range(10):
    if os.fork() == 0:
        found = [filters[name].contains_many(numpy.arange(added[name])).all() for name in filters]
        os._exit(0 if all(found) else 1)
for _ in range(10):
    assert os.wait()[1] == 0
""")


def test_workers_that_find_no_file_make_it_once(tmp_path):
    worker = """
import maybeset, sys, time
def create():
    print("created")
    time.sleep(0.3)
    return maybeset.BlockedFilter(100, 1e-9)
with maybeset.updating(sys.argv[1], create=create) as seen:
    seen.add(sys.argv[2])
"""
    command = [sys.executable, "-c", worker, tmp_path / "new"]
    workers = [subprocess.Popen([*command, name], stdout=subprocess.PIPE) for name in "abcd"]
    assert b"".join(it.communicate(timeout=120)[0] for it in workers).split() == [b"created"]
    assert ms.load(tmp_path / "new").contains_many(list("abcd")).all()


def test_create_replaces_no_file_and_leaves_none_after_an_error(tmp_path):
    (tmp_path / "damaged").write_text("no filter")
    for error, cause, name, create in [
        (ValueError, "not a maybeset filter", "damaged", ms.ScalableFilter),
        (TypeError, "create returned a StaticFilter", "new", lambda: ms.StaticFilter([1])),
        (TypeError, "must be a function", "new", ms.ScalableFilter()),
        (KeyError, "in the block", "new", ms.ScalableFilter),
    ]:
        with pytest.raises(error, match=cause), ms.updating(tmp_path / name, create=create):
            raise KeyError("in the block")
    assert os.listdir(tmp_path) == ["damaged"] and (tmp_path / "damaged").read_text() == "no filter"


def test_workers_and_the_command_lose_none_of_each_others_keys(path):
    worker = """
import maybeset, sys
for number in range(15):
    with maybeset.updating(sys.argv[1]) as seen:
        seen.add(f"{sys.argv[2]}{number}")
"""
    workers = [subprocess.Popen([sys.executable, "-c", worker, path, name]) for name in "abc"]
    for number in range(15):
        subprocess.run([COMMAND, "add", path], input=f"d{number}".encode(), check=True)
    assert [worker.wait() for worker in workers] == [0, 0, 0]
    keys = [f"{name}{number}" for name in "abcd" for number in range(15)]
    assert ms.load(path).contains_many(keys).all() and os.listdir(path.parent) == ["seen"]


def test_the_command_waits_for_the_block(path):
    (path.parent / "keys").write_text("theirs\n")
    with ms.updating(path) as seen:
        adding = subprocess.Popen([COMMAND, "add", path, path.parent / "keys"])
        with pytest.raises(subprocess.TimeoutExpired):
            adding.wait(0.3)
        seen.add("ours")
    assert adding.wait(60) == 0 and ms.load(path).contains_many(["ours", "theirs"]).all()


def test_an_exception_saves_nothing_and_frees_the_lock(path, monkeypatch):
    with pytest.raises(KeyError), ms.updating(path) as seen:
        seen.add("lost")
        raise KeyError
    monkeypatch.chdir(path.parent)
    with ms.updating("seen") as seen:
        seen.add("kept")
        os.chdir("..")
    assert ms.load(path).contains_many(["lost", "kept"]).tolist() == [False, True]


def test_what_cannot_be_updated_is_refused_before_the_block(path):
    ms.StaticFilter(["a"]).save(path.parent / "static")
    with ms.updating(path):
        for error, cause, name in [
            (RuntimeError, "already updating", "seen"),
            (TypeError, "StaticFilter", "static"),
            (FileNotFoundError, "absent", "absent"),
        ]:
            with pytest.raises(error, match=cause), ms.updating(path.parent / name):
                pytest.fail("the block ran")
    assert sorted(os.listdir(path.parent)) == ["seen", "static"]


def test_a_foreign_filter_is_updated_too(path):
    ms.ForeignFilter("guava", "int32", 10).save(path)
    with ms.updating(path, key_type="int32") as seen:
        seen.add(5)
    assert 5 in ms.load(path, key_type="int32")


@needs_fork
def test_ctrl_c_ends_the_wait_for_the_lock(path):
    is_locked, is_done = threading.Event(), threading.Event()

    def hold():
        with ms.updating(path):
            is_locked.set()
            time.sleep(0.3)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            is_done.wait(60)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    holder = threading.Thread(target=hold)
    with pytest.raises(KeyboardInterrupt):
        holder.start()
        is_locked.wait()
        with ms.updating(path):
            pass
    assert holder.is_alive()
    is_done.set()
    holder.join()
    signal.signal(signal.SIGINT, previous)


@needs_fork
def test_a_child_forked_in_the_block_neither_saves_nor_unlocks_nor_keeps_the_lock(path):
    script = """
import maybeset, os, subprocess, sys
path, command = sys.argv[1:]
with maybeset.updating(path) as seen:
    if is_child := os.fork() == 0:
        seen.add("child")
    else:
        os.wait()
        assert "child" not in maybeset.load(path)
        adding = subprocess.Popen([command, "add", path], stdin=subprocess.DEVNULL)
        try:
            sys.exit(f"the lock was free: {adding.wait(0.3)}")
        except subprocess.TimeoutExpired:
            reader, writer = os.pipe()
        if os.fork() == 0:
            os.close(writer)
            os.read(reader, 1)
            os._exit(0)
assert is_child or adding.wait(30) == 0
"""
    run(script, path, COMMAND)


KILLED_AFTER_A_FORK = """
import maybeset, os, signal, sys, threading, time
def fork():
    if os.fork() == 0:
        print("forked", flush=True)
        sys.stdin.read()
        os._exit(0)
if sys.argv[2] == "during the wait":
    threading.Timer(0.3, fork).start()
with maybeset.updating(sys.argv[1]):
    if sys.argv[2] == "in the block":
        fork()
    os.kill(os.getpid(), signal.SIGKILL)
"""


@needs_fork
@pytest.mark.parametrize("when", ["in the block", "during the wait"])
def test_a_child_keeps_no_lock_of_a_parent_that_is_killed(path, when):
    import fcntl

    command = [sys.executable, "-W", "ignore", "-c", KILLED_AFTER_A_FORK, path, when]
    # Every update also locks the filter itself, so this makes the parent wait.
    with open(path) as rival:
        if when == "during the wait":
            fcntl.flock(rival, fcntl.LOCK_EX)
        parent = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert parent.stdout.readline() == b"forked\n"
    # The child lives until its input is closed.
    with parent:
        assert parent.wait(60) == -signal.SIGKILL
        subprocess.run([COMMAND, "add", path], input=b"next", check=True, timeout=20)
    assert "next" in ms.load(path)


def test_a_copy_of_a_mapped_filter_is_that_filter_or_an_error(path):
    with ms.updating(path) as seen:
        seen.add("old")
    mapped = ms.load(path, mmap=True, verify=False)
    pickled = pickle.dumps(mapped)
    seen.save(path)
    assert pickle.loads(pickled) == mapped

    seen.clear()
    seen.add("new")
    seen.save(path)
    assert mapped != ms.load(path, mmap=True)
    for same in (mapped.copy(), copy.copy(mapped), copy.deepcopy([mapped])[0]):
        assert type(same) is ms.MappedFilter and same == mapped and "old" in same
    for call in (lambda: pickle.dumps(mapped), lambda: pickle.loads(pickled)):
        with pytest.raises(ValueError, match="has been replaced"):
            call()


def test_a_pickle_without_a_fingerprint_still_opens(path):
    stored = b"cmaybeset._native\n_restore\n(V%bNI00\nI01\ntR." % (os.fsencode(path) + b"\n")
    mapped = pickle.loads(stored)
    assert mapped == ms.load(path, mmap=True) and mapped.allow_floats
