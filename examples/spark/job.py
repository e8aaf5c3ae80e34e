"""Builds one filter across a Spark cluster, uses it there, and swaps filters with Spark's own.

    pip install pyspark
    cargo build --release -p maybeset-cli
    python examples/spark/job.py --maybeset target/release/maybeset

The binary is shipped to the executors, so it must suit their system.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from pyspark import SparkFiles
from pyspark.sql import SparkSession


def maybeset(*arguments: str | Path, lines: Iterable[object] = ()) -> bytes:
    """Runs the shipped command with `lines` as its input, and returns its output."""
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n") as keys:
        keys.writelines(f"{line}\n" for line in lines)
        keys.seek(0)
        command = [SparkFiles.get("maybeset"), *arguments]
        done = subprocess.run(command, stdin=keys, stdout=subprocess.PIPE, check=False)
    if done.returncode not in (0, 1):  # 1 is a check that selected nothing
        raise RuntimeError(f"maybeset {arguments[0]} exited with {done.returncode}")
    return done.stdout


def build_shard(keys: Iterable[str]) -> Iterator[bytes]:
    yield maybeset("build", "--raw", "--like", SparkFiles.get("empty"), "-o", "-", lines=keys)


def merge_shards(left: bytes, right: bytes) -> bytes:
    with tempfile.TemporaryDirectory() as directory:
        paths = [Path(directory, "left"), Path(directory, "right")]
        for path, shard in zip(paths, (left, right), strict=True):
            path.write_bytes(shard)
        return maybeset("merge", "-o", "-", *paths)


def keep_possible(keys: Iterable[str]) -> list[str]:
    kept = maybeset("check", "--raw", SparkFiles.get("merged"), lines=keys)
    return kept.decode().split("\n")[:-1]


def user(number: int) -> str:
    return f"user-{number}"


def require(claim: str, holds: bool) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}")


def scale_out(spark: SparkSession, work: Path, count: int, partitions: int) -> None:
    context = spark.sparkContext
    maybeset("build", "--capacity", str(count), "-o", work / "empty")
    context.addFile(str(work / "empty"))

    users = context.range(count, numSlices=partitions).map(user)
    merged = users.mapPartitions(build_shard).treeReduce(merge_shards, depth=3)
    alone = maybeset("build", "-o", "-", lines=map(user, range(count)))
    require(f"{partitions} shards merge into the single-process filter", merged == alone)

    (work / "merged").write_bytes(merged)
    context.addFile(str(work / "merged"))
    visits = context.range(count // 2, count * 2, numSlices=partitions).map(user)
    kept = visits.mapPartitions(keep_possible).cache()
    known = kept.filter(lambda name: int(name.removeprefix("user-")) < count).count()
    require(f"all {known} visits by known users pass the filter", known == count - count // 2)
    rate = (kept.count() - known) / count
    # Four standard deviations of the probes' luck and the filter's.
    require(f"{rate:.2%} of the others pass, for 1%", rate <= 0.01 * (1 + 4 * (107 / count) ** 0.5))


def exchange(spark: SparkSession, work: Path) -> None:
    # PySpark wraps none of Spark's Bloom filter classes, so they are reached through the JVM.
    jvm: Any = spark.sparkContext._jvm
    count, probes = 1_000, range(-1_000, 2_000)

    def compare(claim: str, theirs: Any, path: Path) -> None:
        ours = list(map(int, maybeset("check", "--key-type", "int64", path, lines=probes).split()))
        agree = ours == [probe for probe in probes if theirs.mightContainLong(probe)]
        require(claim, agree and set(range(count)) <= set(ours))

    for name in ("spark", "spark-v2"):
        maybeset(
            "build", "--format", name, "--key-type", "int64", "-o", work / name, lines=range(count)
        )
        stream = jvm.java.io.FileInputStream(str(work / name))
        theirs = jvm.org.apache.spark.util.sketch.BloomFilter.readFrom(stream)
        stream.close()
        compare(f"Spark reads our --format {name}, with the same answers", theirs, work / name)

    theirs = spark.range(count)._jdf.stat().bloomFilter("id", count, 0.03)
    stream = jvm.java.io.FileOutputStream(str(work / "theirs"))
    theirs.writeTo(stream)
    stream.close()
    compare("we read df.stat.bloomFilter, with the same answers", theirs, work / "theirs")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--maybeset", default="maybeset", help="the command (default: on PATH)")
    parser.add_argument("--master", default="local[2]", help="a Spark master URL")
    parser.add_argument("--keys", type=int, default=500_000)
    parser.add_argument("--partitions", type=int, default=16)
    options = parser.parse_args()
    binary = shutil.which(options.maybeset) or parser.error(f"{options.maybeset}: no such command")
    if min(options.keys, options.partitions) < 1:
        parser.error("--keys and --partitions must be at least 1")

    builder = SparkSession.builder.master(options.master).appName("maybeset")
    if options.master.startswith("local"):
        os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
        builder.config("spark.driver.host", "127.0.0.1").config("spark.ui.enabled", "false")
    builder.config("spark.ui.showConsoleProgress", "false")
    with tempfile.TemporaryDirectory() as directory, builder.getOrCreate() as spark:
        work = Path(directory)
        spark.sparkContext.setLogLevel("ERROR")
        spark.sparkContext.addFile(str(shutil.copy(binary, work / "maybeset")))
        scale_out(spark, work, options.keys, options.partitions)
        exchange(spark, work)


if __name__ == "__main__":
    main()
