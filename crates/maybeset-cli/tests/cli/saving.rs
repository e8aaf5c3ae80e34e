//! Permissions, limits and descriptors on Linux. Tests named `root_*` need root, and are ignored
//! by default.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::nothing_lost::with_filter;
use crate::shell::{BINARY, Shell, lines};

const UPDATES: [&str; 4] =
    ["add f keys", "remove f keys", "merge -o f f f", "dedup --state f keys"];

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
fn what_kills_leave_does_not_pile_up() {
    let (shell, _) = with_filter();
    shell.script("ulimit -c 0; for _ in 1 2 3 4 5; do (ulimit -f 100; m add f keys) || :; done");
    assert_eq!(shell.names().iter().filter(|name| name.ends_with(".tmp")).count(), 1);
    shell.ok("add f keys", "");
    assert_eq!(shell.names(), ["f", "keys"]);
}

#[test]
fn an_updated_file_keeps_its_permissions() {
    for update in UPDATES {
        let (shell, before) = with_filter();
        fs::set_permissions(shell.path("f"), fs::Permissions::from_mode(0o640)).unwrap();
        assert_eq!(shell.run(update, "").status, Some(0));
        assert!(shell.read("f") != before);
        assert_eq!(shell.script("stat -c %a f"), "640\n");
    }
}

#[test]
fn a_first_secret_is_for_the_owner_only() {
    let script = "echo a | m build -o f; chmod 644 f; echo a | m build --keyed -o f; stat -c %a f";
    assert_eq!(Shell::new().script(script), "600\n");
}

#[test]
fn a_directory_that_cannot_be_listed_takes_updates() {
    let script = "mkdir box; seq 3 | m build --kind counting -o box/f; chmod 300 box
        echo 2 | m remove box/f; seq 3 | m check box/f; chmod 700 box";
    assert_eq!(Shell::new().script_as_user(script), "1\n3\n");
}

#[test]
fn a_working_directory_below_a_closed_one_takes_saves() {
    let script = "mkdir -p closed/open; top=$PWD; cd closed/open; chmod 0 ..
        echo a | m build --capacity 9 -o f; echo b | m add f; echo b | m check f
        chmod 700 $top/closed";
    assert_eq!(Shell::new().script_as_user(script), "b\n");
}

#[test]
fn a_read_only_directory_fails_before_any_input_is_read() {
    for command in ["dedup --state box/f", "build -o box/f"] {
        let script = format!("mkdir -m 500 box; echo unread | {{ m {command} || echo $?; cat; }}");
        let said = Shell::new().script_as_user(&script);
        assert!(said.contains("Permission denied") && said.ends_with("\n2\nunread\n"), "{said}");
    }
}

#[test]
fn standard_output_by_any_name_is_written_and_not_replaced() {
    let shell = Shell::new();
    shell.write("keys", lines(0..10));
    shell.script(
        "m build -o f keys; echo before > log; m build -o /dev/stdout keys >> log
         exec 3> gone 4< gone; rm gone; m build -o /dev/fd/1 keys >&3; cat <&4 > unlinked",
    );
    assert!(shell.read("log") == [&b"before\n"[..], &shell.read("f")].concat());
    assert!(shell.read("unlinked") == shell.read("f"));
}

#[test]
fn dedup_fails_rather_than_drop_lines_for_lack_of_memory() {
    let shell = Shell::new();
    // The limit leaves about 16 MB beyond what the command needs to start.
    let said = shell.script(
        "kb=8000; until (ulimit -v $kb; echo a | m dedup) > /dev/null 2>&1; do kb=$((kb + 4000)); done
         (ulimit -v $((kb + 16000)); seq 20000000 | m dedup > out) || echo $?",
    );
    assert!(said.contains("memory") && said.ends_with("\n2\n"), "{said}");
    let printed = String::from_utf8(shell.read("out")).unwrap();
    let last: usize = printed.lines().last().unwrap().parse().unwrap();
    assert!(last > 250_000 && last - printed.lines().count() <= 12, "lines were dropped");
}

#[test]
#[ignore]
fn root_an_access_list_is_kept() {
    let script = "echo a | m build --keyed --capacity 9 -o f; setfacl -m u:1234:r f
        getfacl -n f > before; echo b | m add f; getfacl -n f | cmp - before; cat before";
    assert!(Shell::new().script(script).contains("user:1234:r--\ngroup::---"));
}

#[test]
#[ignore]
fn root_a_group_that_cannot_be_kept_lets_no_other_in() {
    let shell = Shell::new();
    shell.script("echo a | m build --keyed --capacity 9 -o f; chown 65534:1234 f; chmod 640 f");
    assert_eq!(shell.script_as_user("echo b | m add f; stat -c '%g %a' f"), "65534 600\n");
}

#[test]
#[ignore]
fn root_a_mounted_file_fails_first_and_says_what_to_mount() {
    let said = Shell::new().script(
        "echo a | m dedup --state host > /dev/null; touch f
         unshare -m sh -c 'mount --bind host f; echo b | $M dedup --state f || echo $?'",
    );
    assert!(said.ends_with("mount its directory instead\n2\n") && said.lines().count() == 2);
}
