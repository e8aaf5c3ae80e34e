use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::shell::{BINARY, Shell, lines};

const UPDATES: [&str; 4] =
    ["add f keys", "remove f keys", "merge -o f f f", "dedup --state f keys"];

fn with_filter() -> (Shell, Vec<u8>) {
    let shell = Shell::new();
    shell.write("keys", lines(50..150));
    shell.ok("build --kind counting --capacity 100k -o f", lines(0..100));
    let before = shell.read("f");
    (shell, before)
}

/// A limit on file size stops the write halfway: as a full disk would if the signal is ignored,
/// and by killing the process if not.
#[test]
fn a_full_disk_or_a_kill_while_writing_leaves_the_old_file() {
    for update in UPDATES {
        let (shell, before) = with_filter();
        for (trap, status) in [("trap '' XFSZ;", Some(2)), ("", None)] {
            let script = format!("{trap} ulimit -c 0; ulimit -f 100; exec \"$0\" {update}");
            let mut command = Command::new("sh");
            let output =
                command.args(["-c", &script, BINARY]).current_dir(shell.path("")).output().unwrap();
            assert_eq!(output.status.code(), status, "{update}: {output:?}");
            assert!(shell.read("f") == before, "{update}");
            if status.is_some() {
                assert_eq!(fs::read_dir(shell.path("")).unwrap().count(), 2, "a file was left");
            }
        }
    }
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
fn an_updated_file_keeps_its_permissions() {
    for update in UPDATES {
        let (shell, before) = with_filter();
        fs::set_permissions(shell.path("f"), fs::Permissions::from_mode(0o640)).unwrap();
        assert_eq!(shell.run(update, "").status, Some(0));
        assert!(shell.read("f") != before);
        assert_eq!(fs::metadata(shell.path("f")).unwrap().permissions().mode() & 0o777, 0o640);
    }
}

#[test]
fn build_does_not_overwrite_its_input() {
    let shell = Shell::new();
    shell.write("keys", "a\n");
    shell.fails("build -o keys ./keys", "", &["would replace an input"]);
    assert_eq!(shell.read("keys"), b"a\n");
}
