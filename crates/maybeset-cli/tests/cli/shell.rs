//! Running the command in a directory of its own.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

pub const BINARY: &str = env!("CARGO_BIN_EXE_maybeset");
/// Only ever reached if the command hangs.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub struct Shell(tempfile::TempDir);

pub struct Run {
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The directory's files, in order.
    pub fn names(&self) -> Vec<String> {
        let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string();
        let mut names: Vec<_> = fs::read_dir(&self.0).unwrap().flat_map(name).collect();
        names.sort();
        names
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    pub fn run(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        let mut command = assert_cmd::Command::from_std(self.command(arguments));
        let output = command.write_stdin(input.as_ref()).timeout(PATIENCE).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        Run { status: output.status.code(), stdout: output.stdout, stderr }
    }

    /// The output of a run that must succeed without a message.
    #[track_caller]
    pub fn ok(&self, arguments: &str, input: impl AsRef<[u8]>) -> String {
        let run = self.run(arguments, input);
        assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""), "{arguments}");
        String::from_utf8(run.stdout).unwrap()
    }

    /// The output of a run that must succeed with one warning, which has all of `words`.
    #[track_caller]
    pub fn warns(&self, arguments: &str, input: impl AsRef<[u8]>, words: &[&str]) -> String {
        let Run { status, stdout, stderr } = self.run(arguments, input);
        assert_eq!((status, stderr.lines().count()), (Some(0), 1), "{arguments}: {stderr}");
        let has_words = words.iter().chain(&["warning"]).all(|word| stderr.contains(word));
        assert!(has_words, "{arguments}: {stderr}");
        String::from_utf8(stdout).unwrap()
    }

    /// A run that must exit with 2, and say all of `words`.
    #[track_caller]
    pub fn fails(&self, arguments: &str, input: impl AsRef<[u8]>, words: &[&str]) {
        let run = self.run(arguments, input);
        assert_eq!(run.status, Some(2), "{arguments}: {}", run.stderr);
        assert!(words.iter().all(|word| run.stderr.contains(word)), "{arguments}: {}", run.stderr);
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        let mut command = self.command(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub fn info(&self, filter: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("info --json {filter}"), "")).unwrap()
    }
}

#[cfg(target_os = "linux")]
impl Shell {
    /// All that a script says. In it, `m` and `$M` are the command, and any failure is fatal.
    #[track_caller]
    pub fn script(&self, script: &str) -> String {
        self.run_script(Command::new("sh").env("M", BINARY), script)
    }

    /// The same, as a user to whom permissions apply.
    #[track_caller]
    pub fn script_as_user(&self, script: &str) -> String {
        use std::os::unix::process::CommandExt;
        const NOBODY: u32 = 65_534;
        if self.script("id -u") != "0\n" {
            return self.script(script);
        }
        self.script(&format!("cp \"$M\" maybeset; chown {NOBODY} ."));
        let mut shell = Command::new("sh");
        self.run_script(shell.env("M", self.path("maybeset")).uid(NOBODY).gid(NOBODY), script)
    }

    #[track_caller]
    fn run_script(&self, shell: &mut Command, script: &str) -> String {
        let script = format!("exec 2>&1; m() {{ \"$M\" \"$@\"; }}\n{script}");
        let output = shell.args(["-ec", &script]).current_dir(&self.0).output().unwrap();
        let said = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success(), "{script}\n{said}");
        said
    }
}

pub fn lines(numbers: std::ops::Range<u32>) -> String {
    numbers.map(|number| format!("{number}\n")).collect()
}
