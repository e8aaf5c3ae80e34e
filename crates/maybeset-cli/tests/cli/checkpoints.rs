use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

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
    for signal in [libc::SIGTERM, libc::SIGINT] {
        let shell = Shell::new();
        let mut child = waiting(&shell, "1h");
        let _open = child.stdin.take();
        send(signal, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(shell.names(), ["s"]);
        assert_eq!(shell.ok("dedup --state s", "a\nunfinished\n"), "unfinished\n");
    }
}

#[test]
fn a_line_that_was_not_written_out_is_never_saved() {
    let shell = Shell::new();
    shell.write("keys", lines(0..400_000));
    let mut child = shell.spawn("dedup --state s --checkpoint 1ms keys");
    let (mut output, mut printed) = (child.stdout.take().unwrap(), vec![0; 600_000]);
    output.read_exact(&mut printed).unwrap();
    // The pipe fills, and the command waits with a batch half written.
    std::thread::sleep(Duration::from_millis(200));
    child.kill().unwrap();
    child.wait().unwrap();
    output.read_to_end(&mut printed).unwrap();
    let whole_lines = printed.iter().filter(|&&byte| byte == b'\n').count() as u32;
    assert!(shell.ok("dedup --state s keys", "").ends_with(&lines(whole_lines..400_000)));
}
