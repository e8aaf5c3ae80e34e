//! A port's driver, as another process.

use std::fs::{self, File};
use std::process::{Command, Stdio};

use crate::script::{Line, Script};
use crate::{Outcome, SCRATCH};

/// Long enough for any script on a busy machine. A driver that takes longer is in an endless loop.
const TIMEOUT: &str = "300s";
const DIFFERENCES_SHOWN: usize = 5;

pub struct Port<'a>(pub &'a str);

impl Port<'_> {
    pub fn answers(&self, requests: &[&str]) -> Outcome<Vec<String>> {
        let path = format!("{SCRATCH}/requests");
        fs::write(&path, requests.join("\n") + "\n")?;
        let mut driver = Command::new("timeout");
        driver.args([TIMEOUT, self.0]).stdin(File::open(path)?).stderr(Stdio::inherit());
        let output = driver.output()?;
        let answers: Vec<_> = String::from_utf8(output.stdout)?.lines().map(String::from).collect();
        if output.status.success() && answers.len() == requests.len() {
            return Ok(answers);
        }
        let given = answers.len();
        let asked = requests.len();
        Err(format!("{given} answers to {asked} requests, and {}", output.status).into())
    }

    pub fn compare(&self, script: &Script) -> Outcome<String> {
        let mut cases = Vec::new();
        let mut purpose = "";
        for (line, number) in script.lines.iter().zip(1..) {
            match line {
                Line::Comment(text) => purpose = text,
                Line::Request { request, answer } => cases.push((number, purpose, request, answer)),
            }
        }
        let requests: Vec<&str> = cases.iter().map(|(_, _, request, _)| request.as_str()).collect();
        let mut differences = Vec::new();
        for ((number, purpose, request, ours), theirs) in cases.iter().zip(self.answers(&requests)?)
        {
            if **ours != theirs {
                let same = ours.bytes().zip(theirs.bytes()).take_while(|(a, b)| a == b).count();
                let from = same.saturating_sub(30);
                differences.push(format!(
                    "\n  line {number} ({purpose}): {request:.70}\n    from character {from}, \
                     expected {:.70}\n    but got {:.70}",
                    &ours[from..],
                    &theirs[from..],
                ));
            }
        }
        let count = differences.len();
        if count == 0 {
            return Ok(format!("{} answers agree", cases.len()));
        }
        differences.truncate(DIFFERENCES_SHOWN);
        Err(format!("{count} of {} answers differ{}", cases.len(), differences.concat()).into())
    }
}
