use maybeset::FilterExt;
use maybeset::interop::{ForeignFilter, Format, KeyType};

use crate::shell::{Shell, lines};

#[test]
fn every_command_takes_every_format() {
    let shell = Shell::new();
    for (name, format) in [
        ("parquet", Format::Parquet),
        ("guava", Format::Guava),
        ("spark", Format::SparkV1),
        ("spark-v2 --seed -3", Format::SparkV2 { seed: -3 }),
    ] {
        shell.ok(
            &format!("build --format {name} --key-type int32 --capacity 900 -o a"),
            lines(0..300),
        );
        shell.ok("add --key-type int32 a", lines(300..600));
        shell.ok("build --like a --key-type int32 -o b", lines(600..900));
        shell.ok("merge -o all a b", "");

        let mut expected = ForeignFilter::new(format, KeyType::Int32, 900, 0.01).unwrap();
        expected.extend(0..900);
        assert!(shell.read("all") == expected.to_bytes(), "{name}");
        assert_eq!(shell.ok("check -c --key-type int32 all", lines(0..900)), "900\n");
        assert!(format.to_string().starts_with(shell.info("all")["variant"].as_str().unwrap()));
    }
    shell.ok("build -o native", "");
    shell.fails("merge -o all native a", "", &["blocked against spark-v2"]);
    shell.fails("remove --key-type text a", "", &["counting"]);
}

#[test]
fn key_types_reach_the_format() {
    let shell = Shell::new();
    let built = |options: &str, line: &str| {
        shell.ok(&format!("build --capacity 100 {options} -o f"), line);
        shell.read("f")
    };
    let guava =
        ForeignFilter::from_bytes(&built("--format guava --key-type utf16", "é"), KeyType::Bytes);
    assert!(guava.unwrap().contains([0xe9, 0]));
    let parquet = ForeignFilter::from_bytes(
        &built("--format parquet --key-type float", "0.1"),
        KeyType::Bytes,
    );
    assert!(parquet.unwrap().contains(0.1f32.to_le_bytes()));
    let spark = built("--format spark --key-type double --prehash xxhash64", "0.1");
    assert!(ForeignFilter::from_bytes(&spark, KeyType::Double.xxhash64()).unwrap().contains(0.1));
}

#[test]
fn assuming_text_is_said() {
    let shell = Shell::new();
    for command in ["build --format guava -o f", "check f", "add f", "build --like f -o g"] {
        let run = shell.run(command, "a\n");
        assert!(run.status == Some(0) && run.stderr.contains("text is assumed"), "{command}");
    }
}

#[test]
fn options_that_a_filter_cannot_have_are_refused() {
    let shell = Shell::new();
    shell.fails("build --prehash xxhash64 -o f", "", &["only for Spark"]);
    shell.fails("build --key-type utf16 -o f", "", &["only for Guava"]);
    shell.fails("build --format parquet --key-type utf16 -o f", "", &["parquet has no keys"]);
    shell.fails("build --format guava --keyed -o f", "", &["secret"]);
    shell.fails("build --format spark --seed 1 -o f", "", &["spark-v2"]);
}

#[test]
fn a_spark_filter_too_large_for_its_first_format_warns() {
    let shell = Shell::new();
    let build = |format, capacity| {
        let sizing = format!("--format {format} --capacity {capacity} --fp-rate 1e-4");
        shell.run(&format!("build {sizing} --key-type text -o f"), "").stderr
    };
    assert!(build("spark", "75M").contains("--format spark-v2 meets it"));
    assert_eq!([build("spark", "1M"), build("spark-v2", "75M")], ["", ""]);
}
