use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use maybeset::prelude::*;

use crate::shell::{PATIENCE, Shell, lines};

/// A `dedup` that has printed `a`, and waits for more.
fn waiting(shell: &Shell, interval: &str) -> Child {
    let mut child = shell.spawn(&format!("dedup --state s --checkpoint {interval}"));
    child.stdin.as_mut().unwrap().write_all(b"a\nunfinished").unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "a\n");
    child
}

fn send(signal: i32, child: &Child) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

fn end_of(child: &mut Child) -> ExitStatus {
    let started = Instant::now();
    loop {
        if let Some(status) = child.try_wait().unwrap() {
            return status;
        }
        assert!(started.elapsed() < PATIENCE, "it still runs");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn an_idle_stream_is_saved_at_the_interval() {
    let shell = Shell::new();
    let (mut child, started) = (waiting(&shell, "20ms"), Instant::now());
    while !shell.path("s").exists() && started.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(shell.ok("dedup --state s", "a\nunfinished\n"), "unfinished\n");
}

#[test]
fn a_signal_saves_and_then_ends_the_process() {
    // A shell's background job ignores SIGINT, and so would our children. A handler is not inherited.
    let always = Arc::new(AtomicBool::new(true));
    signal_hook::flag::register_conditional_default(libc::SIGINT, always).unwrap();

    for signal in [libc::SIGTERM, libc::SIGINT] {
        let shell = Shell::new();
        let mut child = waiting(&shell, "1h");
        let _open = child.stdin.take();
        send(signal, &child);
        assert_eq!(end_of(&mut child).signal(), Some(signal));
        assert_eq!(shell.names(), ["s"]);
        assert_eq!(shell.ok("dedup --state s", "a\nunfinished\n"), "unfinished\n");
    }
}

#[test]
fn a_signal_that_comes_twice_at_once_still_saves() {
    for _ in 0..5 {
        let shell = Shell::new();
        // A large state takes long enough to save for the second signal to come first.
        let mut child = waiting(&shell, "1h --capacity 2M");
        let _open = child.stdin.take();
        let twice = format!("kill {0}; sleep 0.002; kill {0}", child.id());
        Command::new("sh").args(["-c", &twice]).status().unwrap();
        assert_eq!(end_of(&mut child).signal(), Some(libc::SIGTERM));
        assert_eq!(shell.ok("dedup --state s", "a\nb\n"), "b\n");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    let script = "mkfifo in out
        trap '' INT
        \"$M\" dedup --state s --checkpoint 1h < in > out &
        exec 3> in 4< out
        echo a >&3; read line <&4
        kill -INT $!; sleep 0.2
        echo b >&3; read line <&4; echo $line
        exec 3>&-; wait $!";
    assert_eq!(Shell::new().script(script), "b\n");
}

/// A `dedup` of `keys` whose reader took some lines and then stopped. Gives those lines too.
fn stalled(shell: &Shell, keys: &str, options: &str) -> (Child, Vec<u8>) {
    shell.write("keys", keys);
    let mut child = shell.spawn(&format!("dedup --state s {options} keys"));
    let mut printed = vec![0; 300_000];
    child.stdout.as_mut().unwrap().read_exact(&mut printed).unwrap();
    (child, printed)
}

fn whole_lines(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b'\n').count()
}

/// Short lines, and lines that are longer than a pipe takes at once.
fn short_and_long_keys() -> [String; 2] {
    [lines(0..400_000), (0..200).map(|number| format!("{number:x>10000}\n")).collect()]
}

/// How many of the keys the state holds. They must be the first ones.
fn saved(shell: &Shell, keys: &str) -> usize {
    let Ok(state) = AnyFilter::load(shell.path("s")) else { return 0 };
    let count = keys.lines().take_while(|key| state.contains(key)).count();
    assert!(state.keep_present(keys.lines().skip(count)).count() <= 2);
    count
}

#[test]
fn a_line_that_was_not_written_out_is_never_saved() {
    for keys in short_and_long_keys() {
        let shell = Shell::new();
        let (mut child, mut printed) = stalled(&shell, &keys, "--checkpoint 20ms");
        // The pipe is full, and a checkpoint must come all the same.
        let (taken, started) = (whole_lines(&printed), Instant::now());
        while saved(&shell, &keys) < taken {
            assert!(started.elapsed() < PATIENCE, "no checkpoint has the lines that were read");
            std::thread::sleep(Duration::from_millis(10));
        }
        std::thread::sleep(Duration::from_millis(100));
        child.kill().unwrap();
        child.wait().unwrap();
        child.stdout.take().unwrap().read_to_end(&mut printed).unwrap();
        assert!((taken..=whole_lines(&printed)).contains(&saved(&shell, &keys)));
    }
}

#[test]
fn a_signal_does_not_wait_for_a_reader() {
    for keys in short_and_long_keys() {
        let shell = Shell::new();
        let (mut child, mut printed) = stalled(&shell, &keys, "--checkpoint 1h");
        send(libc::SIGTERM, &child);
        end_of(&mut child);
        child.stdout.take().unwrap().read_to_end(&mut printed).unwrap();
        // The signal may fall between a long line's going out and its being marked.
        let printed = whole_lines(&printed);
        assert!((printed - 1..=printed).contains(&saved(&shell, &keys)));
    }
}

#[test]
fn pieces_print_what_whole_batches_do() {
    let shell = Shell::new();
    let row = |number: usize| match number % 97 {
        0 => format!("{number},\n"),
        1 => format!("{number},{:x>5000}\n", number % 3),
        _ => format!("{number},{}\n", number * 7 % 5_000),
    };
    shell.write("rows.csv", "n,key\n".to_owned() + &(0..20_000).map(row).collect::<String>());
    for (state, options) in [("a", ""), ("b", "--window 1k --no-renew")] {
        let dedup = format!("dedup -f key {options} rows.csv");
        let in_pieces = shell.run(&format!("{dedup} --state {state} --checkpoint 1h"), "");
        assert_eq!(in_pieces.status, Some(0));
        assert!(in_pieces.stdout == shell.run(&dedup, "").stdout);
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore]
fn root_the_first_process_of_a_container_saves_and_exits_with_the_signals_status() {
    let shell = Shell::new();
    let script = "mkfifo in out
        unshare --pid --fork \"$M\" dedup --state s --checkpoint 1h < in > out &
        exec 3> in 4< out
        echo a >&3; read line <&4
        kill $(grep -ls \"^PPid:.$!\\$\" /proc/[0-9]*/status | cut -d/ -f3)
        wait $! || echo $?";
    assert_eq!(shell.script(script), "143\n");
    assert_eq!(shell.ok("dedup --state s", "a\nb\n"), "b\n");
}
