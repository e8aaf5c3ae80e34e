"""Builds one filter across a Spark cluster, uses it there, and swaps filters with Spark's own.

    pip install . pyspark pyarrow pandas
    python examples/spark/job.py

The executors need the same packages.
"""

import argparse
import operator
import os
import sys
from collections.abc import Iterable, Iterator
from typing import Any

import maybeset
import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sql


def build(frame: DataFrame, column: str, most_keys: int) -> maybeset.BlockedFilter:
    """One shard for each partition, sized for a bound on all the keys, and merged in a tree."""

    def shard(batches: Iterable[Any]) -> Iterator[Any]:
        seen = maybeset.BlockedFilter(most_keys, 0.01)
        for batch in batches:
            seen.update(batch[column])
        yield pa.record_batch({"shard": [seen.to_bytes()]})

    shards = frame.select(column).mapInArrow(shard, "shard binary")
    filters = shards.rdd.map(lambda row: maybeset.from_bytes(row.shard))
    merged: maybeset.BlockedFilter = filters.treeReduce(operator.ior, depth=3)
    return merged


def keep_possible(frame: DataFrame, column: str, seen: maybeset.Filter) -> DataFrame:
    shared = frame.sparkSession.sparkContext.broadcast(seen)

    def keep(batches: Iterable[Any]) -> Iterator[Any]:
        for batch in batches:
            yield batch.filter(shared.value.contains_many(batch[column]))

    return frame.mapInArrow(keep, frame.schema)


def require(claim: str, holds: bool) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}")


def scale_out(spark: SparkSession, count: int, partitions: int) -> None:
    def people(start: int, end: int) -> DataFrame:
        numbers = spark.range(start, end, numPartitions=partitions)
        return numbers.withColumn("user", sql.format_string("user-%d", "id"))

    # Counting the distinct keys would take a shuffle, so a job knows only a bound, such as its rows.
    most_keys = 5 * count
    merged = build(people(0, count), "user", most_keys)
    alone = maybeset.BlockedFilter(most_keys, 0.01)
    alone.update(f"user-{number}" for number in range(count))
    same = merged.to_bytes() == alone.to_bytes()
    require(f"{partitions} shards merge into the single-process filter", same)

    before = merged.stats().memory_bytes
    merged.shrink_to_fit()
    after = merged.stats().memory_bytes
    # The smallest filter is one line of 64 bytes.
    require(
        f"it shrinks from {before} bytes to {after} for the broadcast", after <= 64 + before / 2
    )

    kept = keep_possible(people(count // 2, count * 2), "user", merged).cache()
    known = kept.filter(kept.id < count).count()
    require(f"all {known} visits by known users pass the filter", known == count - count // 2)
    rate = (kept.count() - known) / count
    # Four standard deviations of the probes' luck and the filter's.
    require(f"{rate:.2%} of the others pass, for 1%", rate <= 0.01 * (1 + 4 * (107 / count) ** 0.5))


def exchange(spark: SparkSession) -> None:
    # PySpark wraps none of Spark's Bloom filter classes, so they are reached through the JVM.
    jvm: Any = spark.sparkContext._jvm
    count = 1_000
    probes = range(-1_000, 2_000)

    def compare(claim: str, ours: maybeset.Filter, theirs: Any) -> None:
        agree = ours.contains_many(probes).tolist() == list(map(theirs.mightContainLong, probes))
        require(claim, agree and bool(ours.contains_many(range(count)).all()))

    for name in ("spark", "spark-v2"):
        ours = maybeset.ForeignFilter(name, "int64", count)
        ours.update(range(count))
        stream = jvm.java.io.ByteArrayInputStream(ours.to_bytes())
        theirs = jvm.org.apache.spark.util.sketch.BloomFilter.readFrom(stream)
        compare(f"Spark reads our {name} filter, with the same answers", ours, theirs)

    theirs = spark.range(count)._jdf.stat().bloomFilter("id", count, 0.03)
    stream = jvm.java.io.ByteArrayOutputStream()
    theirs.writeTo(stream)
    ours = maybeset.from_bytes(stream.toByteArray(), key_type="int64")
    compare("we read df.stat.bloomFilter, with the same answers", ours, theirs)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--master", default="local[2]", help="a Spark master URL")
    parser.add_argument("--keys", type=int, default=500_000)
    parser.add_argument("--partitions", type=int, default=16)
    options = parser.parse_args()
    if min(options.keys, options.partitions) < 1:
        parser.error("--keys and --partitions must be at least 1")

    builder = SparkSession.builder.master(options.master).appName("maybeset")
    if options.master.startswith("local"):
        os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
        builder.config("spark.driver.host", "127.0.0.1").config("spark.ui.enabled", "false")
    builder.config("spark.ui.showConsoleProgress", "false")
    with builder.getOrCreate() as spark:
        spark.sparkContext.setLogLevel("ERROR")
        scale_out(spark, options.keys, options.partitions)
        exchange(spark)


if __name__ == "__main__":
    main()
