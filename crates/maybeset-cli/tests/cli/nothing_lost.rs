//! What every system promises. CI also runs these on Windows, under Wine.

use std::io::{BufRead, BufReader, Write};

use crate::shell::{Shell, lines};

pub fn with_filter() -> (Shell, Vec<u8>) {
    let shell = Shell::new();
    shell.write("keys", lines(50..150));
    shell.ok("build --kind counting --capacity 100k -o f", lines(0..100));
    let before = shell.read("f");
    (shell, before)
}

#[test]
fn bad_input_or_a_kill_while_reading_leaves_the_old_file() {
    let (shell, before) = with_filter();
    for update in ["add f", "remove f", "dedup --state f"] {
        shell.fails(
            &format!("{update} --key-type int64"),
            lines(0..100_000) + "x\n",
            &["line 100001"],
        );
        let mut child = shell.spawn(update);
        // More than a pipe holds, so the command has started on it.
        child.stdin.as_mut().unwrap().write_all("7\n200\n".repeat(50_000).as_bytes()).unwrap();
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(shell.read("f") == before, "{update}");
    }
}

#[test]
fn an_add_waits_for_another_and_both_keep_their_keys() {
    let (shell, _) = with_filter();
    let mut first = shell.spawn("add f");
    first.stdin.as_mut().unwrap().write_all(lines(1_000..30_000).as_bytes()).unwrap();
    shell.write("more", lines(30_000..60_000));
    let mut second = shell.spawn("add f more");
    let mut message = String::new();
    BufReader::new(second.stderr.as_mut().unwrap()).read_line(&mut message).unwrap();
    assert!(message.contains("waiting"), "{message}");

    assert!(first.wait().unwrap().success() && second.wait().unwrap().success());
    assert_eq!(shell.ok("check -c f", lines(1_000..60_000)), "59000\n");
}

#[test]
fn many_at_once_on_a_new_state_print_each_line_once() {
    let shell = Shell::new();
    shell.write("keys", lines(0..1_000));
    let children: Vec<_> = (0..8).map(|_| shell.spawn("dedup --state s keys")).collect();
    let printed = children.into_iter().flat_map(|child| child.wait_with_output().unwrap().stdout);
    assert_eq!(String::from_utf8(printed.collect()).unwrap(), lines(0..1_000));
}

#[test]
fn build_does_not_overwrite_its_input() {
    let shell = Shell::new();
    shell.write("keys", "a\n");
    shell.fails("build -o keys ./keys", "", &["would replace an input"]);
    assert_eq!(shell.read("keys"), b"a\n");
}

#[test]
fn build_does_not_overwrite_its_secret() {
    let shell = Shell::new();
    shell.write("secret", [7; 16]);
    shell.fails("build --secret-file secret -o secret", "a\n", &["would replace the secret"]);
    assert_eq!(shell.read("secret"), [7; 16]);
}

#[test]
fn many_adds_at_once_keep_every_key() {
    let shell = Shell::new();
    shell.ok("build --capacity 2M -o f", "");
    (0..4).for_each(|part| shell.write(&format!("{part}"), lines(part * 500..part * 500 + 500)));
    let children: Vec<_> = (0..4).map(|part| shell.spawn(&format!("add f {part}"))).collect();
    assert!(children.into_iter().all(|child| child.wait_with_output().unwrap().status.success()));
    assert_eq!(shell.ok("check -c f", lines(0..2_000)), "2000\n");
    assert_eq!(shell.names(), ["0", "1", "2", "3", "f"]);
}

#[test]
fn a_filter_can_be_updated_while_check_has_it_open() {
    let (shell, _) = with_filter();
    let mut check = shell.spawn("check f");
    let mut output = BufReader::new(check.stdout.take().unwrap()).lines();
    let mut input = check.stdin.take().unwrap();
    input.write_all(b"1\n").unwrap();
    assert_eq!(output.next().unwrap().unwrap(), "1");

    shell.ok("add f", "new\n");
    assert_eq!(shell.ok("check f", "new\n"), "new\n");
    input.write_all(b"new\n2\n").unwrap();
    drop(input);
    assert_eq!(output.map(Result::unwrap).collect::<Vec<_>>(), ["2"]);
    assert!(check.wait().unwrap().success());
}
