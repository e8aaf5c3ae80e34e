//! `dedup --ttl`.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::thread::{sleep, spawn};
use std::time::{Duration, Instant, UNIX_EPOCH};

use maybeset::prelude::*;

use crate::shell::{PATIENCE, Shell, lines};

const HOUR: Duration = Duration::from_secs(3_600);

fn unix_time() -> Duration {
    UNIX_EPOCH.elapsed().unwrap()
}

/// A stored state, at `time`, that has seen `a`.
fn store(shell: &Shell, mut filter: WindowFilter, time: Duration) {
    filter.advance_to(time);
    filter.insert("a");
    filter.save(shell.path("s")).unwrap();
}

#[test]
fn a_ttl_goes_by_the_clock_across_runs() {
    let shell = Shell::new();
    for (state, ttl, again) in [("long", "1h", ""), ("short", "20ms", "a\n")] {
        let dedup = format!("dedup --ttl {ttl} --capacity 1k --state {state}");
        assert_eq!(shell.ok(&dedup, "a\n"), "a\n");
        sleep(Duration::from_millis(30));
        assert_eq!(shell.ok(&dedup, "a\n"), again);
    }
}

#[test]
fn whole_passes_of_repeats_cost_no_new_line() {
    let input = lines(0..900_000).repeat(3) + &lines(900_000..910_000);
    let printed = Shell::new().ok("dedup --ttl 1h", input);
    assert!(printed.ends_with(&lines(900_000..910_000)));
    assert!((909_995..=910_000).contains(&printed.lines().count()));
}

#[test]
fn a_bounded_state_stays_bounded() {
    let shell = Shell::new();
    store(&shell, WindowFilter::with_ttl(1_000, 1e-6, HOUR).unwrap(), unix_time());
    assert_eq!(shell.ok("dedup --ttl 1h --state s", "a\nb\n"), "b\n");
    let burst = shell.run("dedup --state s", lines(0..20_000));
    assert!(burst.stderr.contains("past its capacity"), "{}", burst.stderr);
    let info = shell.info("s");
    assert_eq!(info["grows"], false);
    assert_eq!(info["len_is_lower_bound"], true);
}

/// The last of the first `count` things that the command says, while its input is still open.
fn said_while_open(shell: &Shell, arguments: &str, input: String, count: usize) -> String {
    let mut child = shell.spawn(arguments);
    let (mut output, errors) = (child.stdout.take().unwrap(), child.stderr.take().unwrap());
    let (sender, said) = mpsc::channel();
    spawn(move || std::io::copy(&mut output, &mut std::io::sink()));
    spawn(move || BufReader::new(errors).lines().for_each(|line| drop(sender.send(line))));
    child.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
    let said: Result<Vec<_>, _> = (0..count).map(|_| said.recv_timeout(PATIENCE)).collect();
    child.kill().unwrap();
    child.wait().unwrap();
    said.unwrap().pop().unwrap().unwrap()
}

#[test]
fn an_open_stream_is_warned_when_the_rate_goes() {
    let shell = Shell::new();
    let said = said_while_open(&shell, "dedup --ttl 1h --max-memory 64KiB", lines(0..50_000), 1);
    assert!(said.contains("past its capacity") && said.contains("--max-memory"), "{said}");

    // The first warning comes while the rate is still low, so it is not the last.
    let said = said_while_open(&shell, "dedup --max-memory 1MiB", lines(0..900_000), 2);
    assert!(said.contains("%, not 1.00e-6"), "{said}");

    // A bounded state is overfilled by repeats alone.
    store(&shell, WindowFilter::with_ttl(100_000, 1e-6, HOUR).unwrap(), unix_time());
    let said = said_while_open(&shell, "dedup --state s", lines(0..90_000).repeat(4), 1);
    assert!(said.contains("past its capacity"), "{said}");
}

#[test]
fn without_renewing_a_repeat_does_not_put_off_the_next_visit() {
    for (flag, when_the_first_has_expired) in [("", true), ("--no-renew", false)] {
        let shell = Shell::new();
        store(&shell, WindowFilter::growing(10, 1e-6, HOUR).unwrap(), unix_time() - HOUR / 2);
        assert_eq!(shell.ok(&format!("dedup --state s {flag}"), "a\nb\na\nb\n"), "b\n");
        let mut state = WindowFilter::load(shell.path("s")).unwrap();
        state.advance_to(state.now().unwrap() + HOUR * 9 / 10);
        assert_eq!(state.contains("a"), when_the_first_has_expired);
        assert!(state.contains("b"));
    }
}

#[test]
fn without_renewing_a_steady_key_comes_once_in_each_window() {
    let shell = Shell::new();
    let input: String = (0..1_000).map(|number| format!("steady\n{number}\n")).collect();
    let visits =
        |flag| shell.ok(&format!("dedup --window 100 {flag}"), &input).matches("steady").count();
    assert_eq!(visits(""), 1);
    assert!((8..=11).contains(&visits("--no-renew")));
    shell.fails("dedup --no-renew", "", &["--ttl"]);
}

#[cfg(target_os = "linux")]
#[test]
fn without_renewing_a_key_does_not_age_while_it_waits_for_the_reader() {
    // The last line is beyond what the pipe holds, so it goes out only when the reader wakes.
    let script = "seq -f %099g 1200 > keys
        seq -f %099g 1200 1200 > again
        m dedup --ttl 2s --no-renew keys again | { sleep 3; grep -c '01200$'; }";
    assert_eq!(Shell::new().script(script), "1\n");
}

#[test]
fn info_gives_the_ttl_and_the_time_of_the_last_save() {
    let shell = Shell::new();
    store(&shell, WindowFilter::growing(10, 1e-6, HOUR).unwrap(), unix_time() - 2 * HOUR);
    let before = unix_time();
    shell.ok("dedup --state s", "");
    let info = shell.info("s");
    assert_eq!((&info["ttl"], &info["grows"]), (&3_600.0.into(), &true.into()));
    let time = info["time"].as_f64().unwrap();
    assert!((before.as_secs_f64() - 1.0..unix_time().as_secs_f64() + 1.0).contains(&time));
    assert_eq!(shell.ok("check -v s", "a\n"), "a\n");
    assert!(shell.ok("info s", "").contains("3600 s"));
}

#[test]
fn an_idle_state_is_saved_again_as_its_keys_expire() {
    let shell = Shell::new();
    let mut child = shell.spawn("dedup --ttl 1s --capacity 10 --state s --checkpoint 10ms");
    child.stdin.as_mut().unwrap().write_all(b"a\n").unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
    let (expiry, started) = (unix_time() + Duration::from_millis(1_300), Instant::now());
    let saved_after_expiry =
        || WindowFilter::load(shell.path("s")).ok().filter(|state| state.now() > Some(expiry));
    while saved_after_expiry().is_none() && started.elapsed() < PATIENCE {
        sleep(Duration::from_millis(20));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!saved_after_expiry().unwrap().contains("a"));
}

#[test]
fn a_state_from_the_future_is_pointed_out_and_keeps_its_keys() {
    let shell = Shell::new();
    store(&shell, WindowFilter::growing(10, 1e-6, HOUR).unwrap(), unix_time() + 100 * HOUR);
    let run = shell.run("dedup --state s", "a\nb\n");
    assert_eq!(run.stdout, b"b\n");
    assert_eq!(run.stderr.matches("ahead of the system's clock").count(), 1, "{}", run.stderr);
}

#[test]
fn a_capacity_that_a_state_cannot_take_is_pointed_out() {
    for timing in ["", "--ttl 1h"] {
        let shell = Shell::new();
        shell.ok(&format!("dedup {timing} --capacity 1k --state s"), lines(0..5_000));
        shell.ok("dedup --capacity 1k --state s", "");
        assert!(shell.run("dedup --capacity 1M --state s", "").stderr.contains("--capacity"));
    }
}

#[test]
fn a_ttl_of_zero_and_a_damaged_state_are_refused() {
    let shell = Shell::new();
    shell.fails("dedup --ttl 0s", "", &["--ttl"]);
    shell.ok("dedup --ttl 1h --capacity 1k --state s", "a\n");
    shell.fails("dedup --ttl 2h --state s", "", &["but with --ttl 3600s"]);
    assert!(shell.run("dedup --ttl 1M", "").stderr.contains("minutes"));
    let mut damaged = shell.read("s");
    *damaged.last_mut().unwrap() ^= 1;
    shell.write("s", &damaged);
    shell.fails("dedup --state s", "a\n", &["checksum"]);
    assert!(shell.read("s") == damaged);
}

#[test]
fn a_state_from_another_clock_gets_a_warning() {
    let shell = Shell::new();
    for command in ["add s", "dedup --state s"] {
        store(&shell, WindowFilter::growing(10, 1e-6, HOUR).unwrap(), Duration::from_secs(50_000));
        shell.warns(command, "b\n", &["years behind", "Unix time"]);
    }
}

#[test]
fn a_ttl_may_be_in_weeks_or_in_several_units() {
    let shell = Shell::new();
    for (ttl, seconds) in [("1w", 604_800), ("1h30m", 5_400)] {
        shell.ok(&format!("dedup --ttl {ttl} --capacity 10 --state {ttl}"), "a\n");
        let state = WindowFilter::load(shell.path(ttl)).unwrap();
        assert_eq!(state.ttl(), Some(Duration::from_secs(seconds)));
    }
}

#[test]
fn a_state_whose_clock_ran_far_ahead_can_be_set_right() {
    let shell = Shell::new();
    store(&shell, WindowFilter::growing(10, 1e-6, HOUR).unwrap(), 1_000 * unix_time());
    shell.warns("dedup --state s", "", &["ahead", "--reset-clock"]);
    assert_eq!(shell.ok("dedup --state s --reset-clock", "a\nb\n"), "b\n");
    assert!(shell.info("s")["time"].as_f64().unwrap() < (unix_time() + HOUR).as_secs_f64());
    assert_eq!(shell.ok("dedup --state s", "a\nb\n"), "");

    shell.ok("dedup --state untimed", "a\n");
    shell.fails("dedup --state untimed --reset-clock", "", &["--ttl"]);
}
