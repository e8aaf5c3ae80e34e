//! New filters with a label or a secret, and cleared ones.

use super::golden;
use crate::driver::WRITABLE;
use crate::script::Script;

const SECRET: &str = "b:000102030405060708090a0b0c0d0eff";

pub fn filters(script: &mut Script) {
    script.ask("keys\tt:3432\tt:4142\tt:6162\tints:0:40");
    for variant in ["blocked", "counting", "scalable"] {
        script.comment(format_args!("A {variant} filter with each label, and with a secret"));
        for label in ["-", "text", "text,fold-case", "hex", "int64", "int32", "float", "double"] {
            for secret in ["-", SECRET] {
                script.expect(format!("create\t{variant}\t10\t0.01\t{label}\t{secret}"), "ok");
                script.ask_each(&["add", "sum", "clear", "sum"]);
            }
        }
    }

    script.comment("Times under their own label");
    script.ask("keys\tdate:20484\ttime:1769817600:0\ttime:1769817600:250000000");
    script.expect("create\tblocked\t10\t0.01\ttimestamp\t-", "ok");
    script.expect("add", "101");
    script.ask("save");

    script.comment("Clearing leaves the empty copy, which fills as a new filter does");
    script.ask("keys\ttexts:0:100");
    for path in golden::paths().iter().filter(|path| path.ends_with(".siphash13.maybeset")) {
        if WRITABLE.contains(&script.ask(format!("open\t@{path}")).as_str()) {
            script.ask("clear");
            let cleared = script.ask("sum");
            script.ask_each(&["add", "sum", "empty"]);
            script.expect("sum", &cleared);
        }
    }
}
