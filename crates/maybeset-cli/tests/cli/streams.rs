use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::thread;

use crate::shell::{PATIENCE, Shell, lines};

#[test]
fn a_slow_stream_is_answered_line_by_line() {
    let shell = Shell::new();
    shell.ok("build -o f", "B\nb\nc\n");
    for command in ["check f", "dedup"] {
        let mut child = shell.spawn(command);
        let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (tell, answers) = mpsc::channel();
        thread::spawn(move || {
            BufReader::new(output).lines().try_for_each(|line| tell.send(line.unwrap()))
        });
        // The first starts as bzip2's signature does.
        for line in ["B\n", "b\r", "\nc\r\n"] {
            input.write_all(line.as_bytes()).unwrap();
            assert_eq!(answers.recv_timeout(PATIENCE).unwrap(), line.trim());
        }
        drop(input);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn quiet_stops_at_the_first_match() {
    let shell = Shell::new();
    shell.ok("build -o f", "a\n");
    let mut child = shell.spawn("check -q f");
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"a\n").unwrap();
    let (tell, exit) = mpsc::channel();
    thread::spawn(move || tell.send(child.wait().unwrap()));
    assert!(exit.recv_timeout(PATIENCE).unwrap().success());
}

#[test]
fn a_closed_pipe_ends_quietly_and_saves_no_state() {
    let shell = Shell::new();
    shell.write("keys", lines(0..300_000));
    shell.ok("build -o f keys", "");
    for command in ["check f keys", "dedup --state s keys", "build -o - keys"] {
        let mut child = shell.spawn(command);
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{command}: {output:?}");
    }
    assert!(!shell.path("s").exists());
}

#[cfg(unix)]
#[test]
fn a_filter_can_come_through_a_pipe() {
    let shell = Shell::new();
    shell.write("keys", "a\n");
    shell.ok("build -o f keys", "");
    assert_eq!(shell.ok("check /dev/stdin keys", shell.read("f")), "a\n");
    shell.fails("add /dev/stdin keys", shell.read("f"), &["regular file"]);
}

#[test]
fn a_slow_stream_of_fields_is_answered_record_by_record() {
    for (options, records) in [
        ("--csv -f b", ["a,b\n1,2\n", "3,4\n"]),
        ("--csv -f 2", ["a;b\n1;2\n", "3;4\n"]),
        ("--jsonl -f 1", ["[1]\n", "[2]\n"]),
    ] {
        let shell = Shell::new();
        let mut child = shell.spawn(&format!("dedup {options}"));
        let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (tell, answers) = mpsc::channel();
        thread::spawn(move || {
            BufReader::new(output).lines().try_for_each(|line| tell.send(line.unwrap()))
        });
        for record in records {
            input.write_all(record.as_bytes()).unwrap();
            record
                .lines()
                .for_each(|line| assert_eq!(answers.recv_timeout(PATIENCE).unwrap(), line));
        }
        drop(input);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_stream_that_stays_open_is_warned_when_the_cause_comes() {
    for (command, cause, words) in [
        ("dedup --jsonl -f typo", "{\"a\":1}\n", "no key"),
        ("build -o f --jsonl -f a", "{\"a\":null}\n", "no key"),
        ("dedup --jsonl -f a,typo", "{\"a\":1}\n", "typo"),
        ("dedup --jsonl -f a --skip-malformed", "{\n", "skipped 1"),
        ("dedup --csv -f 2", "1,a.example\n2,b.example\n", "--no-header"),
        ("dedup --csv -f a", "a\tb\n1\t\"x\n2\ty\"\n", "--no-quotes"),
    ] {
        let shell = Shell::new();
        let mut child = shell.spawn(command);
        let (mut input, errors) = (child.stdin.take().unwrap(), child.stderr.take().unwrap());
        let (tell, warnings) = mpsc::channel();
        thread::spawn(move || {
            BufReader::new(errors).lines().try_for_each(|line| tell.send(line.unwrap()))
        });
        input.write_all(cause.as_bytes()).unwrap();
        let warning = warnings.recv_timeout(PATIENCE).unwrap();
        assert!(warning.contains(words), "{command}: {warning}");
        drop(input);
        assert!(child.wait().unwrap().success());
        assert_eq!(warnings.iter().count(), 0, "{command}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_input_that_is_also_the_output_is_refused() {
    let shell = Shell::new();
    shell.write("a", "x\n");
    shell.ok("build -o f a", "");
    for command in ["check f a", "check f <a", "dedup ./a"] {
        let said = shell.script(&format!("ulimit -f 8; m {command} >>a || echo status $?"));
        assert!(said.contains("also the output") && said.contains("status 2"), "{said}");
    }
    shell.script("m check -c f a >>a; m dedup /dev/null >/dev/null");
    assert_eq!(shell.read("a"), b"x\n1\n");
}
