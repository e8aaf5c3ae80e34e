//! Makes the conformance kit, and tests the ports against the library. See `ports/kit/README.md`.

mod cases;
mod driver;
mod exchange;
mod folding;
mod forge;
mod message;
mod mutations;
mod notation;
mod port;
mod relay;
mod script;
mod value;

use std::path::Path;
use std::process::ExitCode;
use std::{env, fs, io};

use driver::Driver;
use port::Port;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "usage: maybeset-kit write | check | answer | test DRIVER...";
/// What `test` asks stays here, so that a failure can be replayed.
const SCRATCH: &str = "target/kit";

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Outcome {
    if !Path::new(cases::DIRECTORY).is_dir() {
        return Err("run this in the repository's root".into());
    }
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["write"] => write(),
        ["check"] => check(),
        ["answer"] => answer(),
        ["test", ref drivers @ ..] if !drivers.is_empty() => test(drivers),
        _ => Err(USAGE.into()),
    }
}

/// The path and the contents of every file that is made here.
fn generated() -> Vec<(String, String)> {
    let files = cases::all().into_iter().map(|(name, script)| (cases::path(name), script.text()));
    files.chain(folding::tables()).collect()
}

fn write() -> Outcome {
    for (path, text) in generated() {
        if let Some(directory) = Path::new(&path).parent() {
            fs::create_dir_all(directory)?;
        }
        fs::write(path, text)?;
    }
    Ok(())
}

fn check() -> Outcome {
    let mut stale = generated();
    stale.retain(|(path, text)| fs::read_to_string(path).ok().as_ref() != Some(text));
    if stale.is_empty() {
        return Ok(());
    }
    let paths: Vec<String> = stale.into_iter().map(|(path, _)| path).collect();
    Err(format!("out of date: {}\nrun: cargo run -p maybeset-kit -- write", paths.join(", "))
        .into())
}

fn answer() -> Outcome {
    let mut driver = Driver::default();
    for request in io::stdin().lines() {
        println!("{}", driver.answer(&request?));
    }
    Ok(())
}

fn test(drivers: &[&str]) -> Outcome {
    fs::create_dir_all(SCRATCH)?;
    let mut scripts = cases::all();
    scripts.retain(|(name, _)| !cases::OPTIONAL.contains(name));
    scripts.push(("mutations", mutations::script()?));
    scripts.push(("fresh", exchange::fresh_filters()?));
    for (name, script) in &scripts {
        fs::write(format!("{SCRATCH}/{name}.tsv"), script.text())?;
    }

    let mut failures = 0;
    let mut report = |check: &str, outcome: Outcome<String>| {
        failures += u32::from(outcome.is_err());
        let message = outcome.unwrap_or_else(|error| format!("FAILED: {error}"));
        println!("{check}: {message}");
    };
    let ports: Vec<Port<'_>> = drivers.iter().copied().map(Port).collect();
    for port in &ports {
        let Port(driver) = port;
        for (name, script) in &scripts {
            report(&format!("{driver}, {SCRATCH}/{name}.tsv"), port.compare(script));
        }
        report(&format!("{driver}, filters that it fills"), exchange::merge_with(port));
    }
    report("a message through every port", relay::through(&ports));
    if failures == 0 { Ok(()) } else { Err(format!("{failures} checks failed").into()) }
}
