import signal
import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor

import maybeset as ms
import numpy as np
import pytest

# It takes no memory, and would take hours.
ENDLESS = np.broadcast_to(np.int64(1), 2**44)


@pytest.mark.parametrize(
    "cls", [ms.BlockedFilter, ms.ScalableFilter, ms.ElasticFilter, ms.CuckooFilter]
)
def test_threads_share_a_filter_and_lose_nothing(cls):
    seen, parts = cls(600_000), np.arange(600_000).reshape(6, -1)

    def work(number):
        if number % 2:
            seen.update(parts[number])
        else:
            for key in parts[number].tolist():
                seen.add(key)
        return seen.contains_many(parts[number]).all() and seen.stats().bits > 0

    with ThreadPoolExecutor(6) as threads:
        assert all(threads.map(work, range(6)))


def test_filters_merged_into_each_other_do_not_deadlock():
    left, right = ms.BlockedFilter(100_000), ms.BlockedFilter(100_000)
    left.add(1)
    right.add(2)

    def merge(pair):
        for _ in range(300):
            pair[0].__ior__(pair[1])

    with ThreadPoolExecutor(2) as threads:
        list(threads.map(merge, [(left, right), (right, left)], timeout=60))
    assert left == right


def test_a_generator_may_use_the_filter_that_it_feeds():
    seen = ms.BlockedFilter(10_000, 1e-6)
    seen.update(key for key in range(10_000) if key not in seen)
    assert seen.contains_many(range(10_000)).all()


def test_other_threads_run_during_a_column_and_ctrl_c_ends_it():
    seen = ms.BlockedFilter(10)

    def interrupt():
        while 1 not in seen:
            pass
        seen.add(2)
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        seen.update(ENDLESS)
    signal.signal(signal.SIGINT, previous)
    assert 2 in seen


@pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's count of memory")
@pytest.mark.parametrize("cls", ["ScalableFilter", "ElasticFilter"])
def test_memory_is_constant_and_running_out_is_an_error(cls):
    script = f"""
import resource, maybeset, numpy
seen = maybeset.BlockedFilter(1000)
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
limit = size + (24 << 20)
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
seen.update("x" * 100_000 for _ in range(3_000))
seen.update(numpy.broadcast_to(numpy.int64(1), 10_000_000))
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (min(size + (2 << 20), limit),) * 2)
try:
    maybeset.{cls}(1000, 1e-9).update(range(10**8))
except MemoryError as error:
    print(error)
"""
    assert "cannot allocate" in subprocess.check_output([sys.executable, "-c", script], text=True)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's count of memory")
def test_running_out_of_memory_says_which_keys_were_added():
    script = """
import resource, maybeset, numpy
seen = maybeset.ScalableFilter(50_000, 1e-9, growth=16)
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + (4 << 20),) * 2)
try:
    seen.add_many(key or None for key in range(10**8))
except MemoryError as error:
    last = len(error.answers) - 1
    print(last >= 50_000, error.answers[0], last in seen, last + 1 in seen)
"""
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert output == "True False True False\n"


@pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's count of memory")
def test_an_insert_works_when_memory_is_free_again():
    script = """
import resource, maybeset, numpy
seen = maybeset.ScalableFilter(50_000, 1e-9, growth=16)
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
before = resource.getrlimit(resource.RLIMIT_AS)
resource.setrlimit(resource.RLIMIT_AS, (size + (4 << 20), before[1]))
try:
    seen.update(range(10**8))
except MemoryError:
    resource.setrlimit(resource.RLIMIT_AS, before)
    print(seen.add("one more"))
    seen.update(numpy.arange(-30_000, 0))
    print(seen.stats().layers)
"""
    command = [sys.executable, "-W", "ignore", "-c", script]
    assert subprocess.check_output(command, text=True) == "True\n2\n"


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="it has a GIL anyway")
def test_a_free_threaded_python_turns_the_gil_on():
    assert sys._is_gil_enabled()
