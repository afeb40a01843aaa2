//! Measures the project beside its peers in one run, and prints ratios. `cargo xtask bench` runs it.

mod awkward;
mod builds;
mod documents;
mod upgrade;
mod verdicts;

use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use qif_tests::checkout;
use qif_tests::scratch::succeed;

/// The shortest time of several runs, in seconds. What `work` gives is dropped outside the clock.
fn best_of<T>(least_runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < least_runs || start.elapsed() < Duration::from_millis(400) {
        let run = Instant::now();
        let result = std::hint::black_box(work());
        times.push(run.elapsed().as_secs_f64());
        drop(result);
    }
    times.into_iter().fold(f64::MAX, f64::min)
}

/// Builds the command for release, and gives its path. Naming this benchmark too lets both share one build of the model.
fn built_qif() -> PathBuf {
    succeed(
        Command::new(env!("CARGO"))
            .args([
                "build",
                "--release",
                "--package",
                "qif-tests",
                "--package",
                "qif-tools",
                "--bin",
                "qif",
                "--bench",
                "peers",
            ])
            .current_dir(checkout("")),
    );
    std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("qif")
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, step, file] = &arguments[..]
        && flag == documents::CHILD
    {
        return documents::child(step, file);
    }
    // `cargo test --all-targets` runs this too, without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return;
    }
    let parts: [(&str, fn()); 11] = [
        ("read", documents::read_and_write),
        ("validate", documents::validate),
        ("scale", documents::scale),
        ("parts", verdicts::parts),
        ("stats", verdicts::stats),
        ("awkward", awkward::awkward),
        ("upgrade", upgrade::upgrade),
        ("build", builds::build),
        ("install", builds::install),
        ("clone", builds::clone),
        ("codegen", builds::codegen),
    ];
    let asked: Vec<&String> = arguments.iter().filter(|argument| *argument != "--bench").collect();
    if let Some(unknown) = asked.iter().find(|name| parts.iter().all(|(part, _)| part != *name)) {
        eprintln!("error: there is no part {unknown}; expected one of {}", parts.map(|(name, _)| name).join(", "));
        std::process::exit(2);
    }
    for (name, run) in parts.iter().filter(|(name, _)| asked.is_empty() || asked.iter().any(|asked| asked == name)) {
        println!("\n## {name}\n");
        run();
    }
}
