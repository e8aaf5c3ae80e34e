//! Other file systems and kernels, imitated by preloading `other_systems.c`.

use crate::shell::{Shell, lines};

/// Runs a script in which `m` meets the named system.
fn on(system: &str, script: &str) -> String {
    let shell = Shell::new();
    shell.write("shim.c", include_str!("other_systems.c"));
    shell.write("keys", lines(0..1_000));
    shell.script(&format!(
        "cc -shared -fPIC -o shim.so shim.c -ldl
         m() {{ IMITATE={system} LD_PRELOAD=$PWD/shim.so \"$M\" \"$@\"; }}
         {script}"
    ))
}

#[test]
fn updates_on_nfs_work_and_exclude_each_other() {
    let script = "m build --capacity 5M -o f keys
        for n in 1 2 3 4 5 6; do seq ${n}000 ${n}999 | m add f 2> /dev/null & done; wait
        seq 0 6999 | m check -c f";
    assert_eq!(on("nfs", script), "7000\n");
}

#[test]
fn without_locks_an_update_warns_once() {
    let said = on("no-locks", "$M build -o f keys; echo new | m add f; echo new | m check f");
    assert_eq!((said.matches("has no locks").count(), said.lines().last()), (1, Some("new")));
}

#[test]
fn standard_input_is_read_twice_where_opening_it_shares_the_offset() {
    let script = "m build -o f /dev/stdin < keys; m check -c /dev/stdin keys < f";
    assert_eq!(on("shared-offset", script), "1000\n");
}

#[test]
fn a_filter_that_cannot_be_mapped_is_read() {
    assert_eq!(on("no-mapping", "m build -o f keys; m check -c f keys"), "1000\n");
}
