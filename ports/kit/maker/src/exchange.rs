//! Filters that pass between the command and a port.

use std::collections::HashSet;
use std::ops::Range;
use std::process::Command;
use std::{env, fs};

use maybeset::prelude::*;

use crate::driver::WRITABLE;
use crate::forge::noise;
use crate::port::Port;
use crate::script::Script;
use crate::{Outcome, SCRATCH, notation};

const MEMBERS: Range<u64> = 0..5_000;
/// Half of them are members.
const PROBES: Range<u64> = 2_500..7_500;
const HASHERS: [&str; 4] = ["--hasher xxh3", "--seed 987654321987", "--keyed", "--hasher quick"];

/// Runs the command, which is beside this program, in the scratch directory.
fn command(arguments: &str) -> Outcome<String> {
    let program = env::current_exe()?.with_file_name("maybeset");
    let output = Command::new(&program).args(arguments.split(' ')).current_dir(SCRATCH).output();
    let output = output.map_err(|error| format!("{}: {error}", program.display()))?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(format!("maybeset {arguments}: {}: {message}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// Lines of many lengths and scripts.
fn word(number: u64) -> String {
    let ending = ["", "/Straße", "-ΟΔΟΣ", "☃", "𐐀x"][(number % 5) as usize];
    format!("Key{number}{}", ending.repeat((noise(0, number) % 40) as usize))
}

fn write_lines(name: &str, lines: &[String]) -> Outcome {
    Ok(fs::write(format!("{SCRATCH}/{name}"), lines.join("\n") + "\n")?)
}

fn keys_request(lines: &[String]) -> String {
    let keys: Vec<String> = lines.iter().map(|line| notation::text(line)).collect();
    format!("keys\t{}", keys.join("\t"))
}

/// Filters of every variant, hasher and label, with the answers that the command gives.
pub fn fresh_filters() -> Outcome<Script> {
    let mut builds = Vec::new();
    for kind in Kind::KNOWN.iter().filter(|&&kind| kind != Kind::StaticMap) {
        for (hasher, rate) in HASHERS.into_iter().zip([0.01, 0.2, 1e-4, 1e-9]) {
            builds.push(format!("build --kind {kind} --fp-rate {rate} {hasher} -o"));
        }
    }
    builds.extend(
        [
            "build --kind scalable --capacity 10 -o",
            "build --kind cuckoo --capacity 4500 -o",
            "build --kind elastic --capacity 10 -o",
            "dedup --window 2000 --fp-rate 0.05 --state",
            "dedup --ttl 1h --capacity 100 --fp-rate 0.05 --state",
        ]
        .map(String::from),
    );

    let mut fresh = Fresh::default();
    fresh.compare(&builds, word, word)?;
    let mut labelled = |option: &str, member: fn(u64) -> String, probe: fn(u64) -> String| {
        fresh.compare(&[format!("build {option} -o")], member, probe)
    };
    labelled("--ignore-case", word, |n| word(n).to_uppercase())?;
    labelled("--key-type hex", |n| format!("{n:08x}"), |n| format!("0x{n:08X}"))?;
    labelled("--key-type int64", |n| format!("-{n}"), |n| format!("-00{n}"))?;
    labelled("--key-type int32", |n| format!("{n}"), |n| format!("+{n}"))?;
    labelled("--key-type float", |n| format!("{n}.1"), |n| format!("{n}1e-1"))?;
    labelled("--key-type double", |n| format!("{n}.1"), |n| format!("{n}.10"))?;
    fresh.add_maps()?;
    fresh.add_shrunk_filters()?;
    Ok(fresh.script)
}

#[derive(Default)]
struct Fresh {
    script: Script,
    files: usize,
}

impl Fresh {
    /// The name of a file that is not there, since `dedup` would resume from it.
    fn next_name(&mut self) -> Outcome<String> {
        self.files += 1;
        let name = format!("fresh-{}.maybeset", self.files);
        if fs::exists(format!("{SCRATCH}/{name}"))? {
            fs::remove_file(format!("{SCRATCH}/{name}"))?;
        }
        Ok(name)
    }

    fn compare(
        &mut self,
        builds: &[String],
        member: fn(u64) -> String,
        probe: fn(u64) -> String,
    ) -> Outcome {
        let probes: Vec<String> = PROBES.map(probe).collect();
        write_lines("members.txt", &MEMBERS.map(member).collect::<Vec<_>>())?;
        write_lines("probes.txt", &probes)?;
        self.script.ask(keys_request(&probes));
        for build in builds {
            let name = self.next_name()?;
            command(&format!("{build} {name} members.txt"))?;
            let printed = command(&format!("check {name} probes.txt"))?;
            let present: HashSet<&str> = printed.lines().collect();
            let digit = |probe: &String| if present.contains(probe.as_str()) { '1' } else { '0' };
            self.script.comment(format!("maybeset {build} {name}"));
            self.script.ask(format!("open\t@{SCRATCH}/{name}"));
            self.script.expect("has", &probes.iter().map(digit).collect::<String>());
        }
        Ok(())
    }

    /// The command cannot give a map its values, so the library makes these.
    fn add_maps(&mut self) -> Outcome {
        self.script.ask(format!("keys\tints:{}:{}", PROBES.start, PROBES.end));
        for (value_bits, rate) in [(1, 1.0), (13, 0.1), (33, 1e-3), (64, 1e-12), (64, 1.0)] {
            let pairs = MEMBERS.map(|key| (key, noise(1, key) >> (64 - value_bits)));
            let path = format!("{SCRATCH}/{}", self.next_name()?);
            fs::write(&path, StaticMap::from_pairs(pairs, rate)?.to_bytes())?;
            self.script.comment(format!("a map of {value_bits}-bit values at a rate of {rate}"));
            self.script.ask_each(&[&format!("open\t@{path}"), "has", "get"]);
        }
        Ok(())
    }

    /// Their shapes are none that sizing gives.
    fn add_shrunk_filters(&mut self) -> Outcome {
        self.script.ask(format!("keys\tints:{}:{}", PROBES.start, PROBES.end));
        for kind in [Kind::Classic, Kind::Partitioned, Kind::Blocked, Kind::Register] {
            for (excess, rate) in [(5, 0.01), (5, 1e-4), (16, 0.01), (16, 1e-4)] {
                let mut filter = Config::new(excess * MEMBERS.end, rate).build(kind)?;
                filter.extend(MEMBERS);
                let before = filter.stats().memory_bytes;
                filter.shrink_to_fit()?;
                if filter.stats().memory_bytes == before {
                    return Err(format!("a {kind} filter did not shrink").into());
                }
                let path = format!("{SCRATCH}/{}", self.next_name()?);
                fs::write(&path, filter.to_bytes())?;
                self.script
                    .comment(format!("{kind} at {rate}, shrunk from {excess} times its need"));
                self.script.ask_each(&[&format!("open\t@{path}"), "has", "add", "sum"]);
            }
        }
        Ok(())
    }
}

/// The port fills filters with half of the keys, and the command adds the other half. Each result
/// must be, byte for byte, the filter that the command makes from all of them.
pub fn merge_with(port: &Port<'_>) -> Outcome<String> {
    let members: Vec<String> = MEMBERS.map(word).collect();
    let (ports_half, other_half) = members.split_at(members.len() / 2);
    write_lines("members.txt", &members)?;
    write_lines("half.txt", other_half)?;

    // For each filter: its variant, the command's options, and whether the port sizes it itself.
    let mut filters = Vec::new();
    for variant in WRITABLE {
        let capacity = if variant == "scalable" { 100 } else { MEMBERS.end };
        let options = |more| format!("--kind {variant} --capacity {capacity} --fp-rate {more}");
        for (hasher, label) in HASHERS.into_iter().zip(["", " --ignore-case", "", ""]) {
            filters.push((variant, options(format!("0.003 {hasher}{label}")), None));
        }
        if ["blocked", "counting", "scalable"].contains(&variant) {
            for rate in ["0.01", "1e-7"] {
                let request = format!("new\t{variant}\t{capacity}\t{rate}");
                filters.push((variant, options(rate.into()), Some(request)));
            }
        }
    }

    let mut requests = vec![keys_request(ports_half)];
    for (index, (_, options, new)) in filters.iter().enumerate() {
        command(&format!("build {options} -o whole-{index}.maybeset members.txt"))?;
        match new {
            Some(request) => requests.push(request.clone()),
            None => requests
                .extend([format!("open\t@{SCRATCH}/whole-{index}.maybeset"), "empty".into()]),
        }
        requests.extend(["add".into(), "save".into()]);
    }
    let answers = port.answers(&requests.iter().map(String::as_str).collect::<Vec<_>>())?;
    let saved = requests.iter().zip(&answers).filter(|(request, _)| *request == "save");

    for (index, ((variant, options, _), (_, answer))) in filters.iter().zip(saved).enumerate() {
        if !answer.starts_with("b:") {
            return Err(format!("{options}: `save` answered {answer}").into());
        }
        fs::write(format!("{SCRATCH}/port.maybeset"), notation::read_file(answer))?;
        let joined = if *variant == "scalable" {
            command("add port.maybeset half.txt")?;
            "port.maybeset"
        } else {
            command(&format!("build --like whole-{index}.maybeset -o half.maybeset half.txt"))?;
            command("merge -o merged.maybeset port.maybeset half.maybeset")?;
            "merged.maybeset"
        };
        let whole = format!("{SCRATCH}/whole-{index}.maybeset");
        if fs::read(format!("{SCRATCH}/{joined}"))? != fs::read(&whole)? {
            return Err(format!("{options}: {SCRATCH}/{joined} is not {whole}").into());
        }
    }
    Ok(format!("{} are the command's own, once it has joined its half", filters.len()))
}
