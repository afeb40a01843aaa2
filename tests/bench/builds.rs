//! What it costs to depend on the model, and to generate it.

use std::path::Path;
use std::process::Command;

use qif_tests::checkout;
use qif_tests::corpus::Corpus;
use qif_tests::oracles::has;
use qif_tests::scratch::{Scratch, succeed};

use crate::best_of;

const USER: &str = "fn main() -> qif_model::Result<()> {
    let document = qif_model::v3_0::QifDocument::from_path(\"in.qif\")?;
    print!(\"{}\", document.validate());
    document.to_path(\"out.qif\")
}";

const SYN: &str = "syn = { version = '3', features = ['full', 'extra-traits', 'visit'] }";

/// What a run of Cargo costs, by GNU time.
struct Cost {
    cpu_seconds: f64,
    seconds: f64,
    peak_gigabytes: f64,
}

impl Cost {
    fn of(folder: &Path, arguments: &[&str], is_incremental: bool) -> Self {
        let mut time = Command::new("/usr/bin/time");
        time.args(["-f", "%U %S %e %M", env!("CARGO")]).args(arguments).current_dir(folder);
        time.env("CARGO_TARGET_DIR", folder.join("target")).env_remove("CARGO_INCREMENTAL");
        if !is_incremental {
            time.env("CARGO_INCREMENTAL", "0");
        }
        let figures: Vec<f64> =
            succeed(&mut time).1.lines().last().unwrap().split(' ').map(|figure| figure.parse().unwrap()).collect();
        Self { cpu_seconds: figures[0] + figures[1], seconds: figures[2], peak_gigabytes: figures[3] * 1024.0 / 1e9 }
    }
}

fn project(dependency: &str, main: &str) -> Scratch {
    let project = Scratch::default();
    project.write(
        "Cargo.toml",
        format!("[package]\nname = 'user'\nedition = '2024'\n[workspace]\n[dependencies]\n{dependency}"),
    );
    project.write("Cargo.lock", std::fs::read(checkout("Cargo.lock")).unwrap());
    project.write("src/main.rs", main);
    project
}

pub(crate) fn build() {
    if !has("/usr/bin/time") {
        return;
    }
    println!(
        "| Build | syn: CPU s | qif-model: CPU s | ratio | peak GB | after an edit: CPU s |\n| --- | ---: | ---: | ---: | ---: | ---: |"
    );
    // Cargo builds a dependency incrementally only when it is given by path.
    for (name, profile, is_incremental) in
        [("debug", "dev", false), ("release", "release", false), ("debug, by path", "dev", true)]
    {
        let user = project(&format!("qif-model.path = {:?}", checkout("qif-model")), USER);
        let cost = |project: &Scratch| Cost::of(&project.path(""), &["build", "--profile", profile], is_incremental);
        let syn = || cost(&project(SYN, "fn main() {}")).cpu_seconds;
        // Before and after, since the machine's speed changes.
        let (before, Cost { cpu_seconds: ours, peak_gigabytes, .. }, after) = (syn(), cost(&user), syn());
        let theirs = (before + after) / 2.0;
        user.write("src/main.rs", USER.replace("out.qif", "other.qif"));
        let again = cost(&user).cpu_seconds;
        println!("| {name} | {theirs:.1} | {ours:.1} | {:.1} | {peak_gigabytes:.2} | {again:.1} |", ours / theirs);
    }
}

/// Runs each of these commands in turn in a fresh clone of the last commit, without the corpus.
fn in_a_clone(commands: &[&str]) -> Option<Scratch> {
    let scratch = Some(Scratch::default()).filter(|_| has("/usr/bin/time") && has("git"))?;
    succeed(Command::new("git").args(["clone", "--quiet"]).arg(checkout("")).arg(scratch.path("clone")));
    println!("| Command | CPU s | s | peak GB |\n| --- | ---: | ---: | ---: |");
    for command in commands {
        let Cost { cpu_seconds, seconds, peak_gigabytes } =
            Cost::of(&scratch.path("clone"), &command.split(' ').collect::<Vec<_>>(), true);
        println!("| `cargo {command}` | {cpu_seconds:.0} | {seconds:.0} | {peak_gigabytes:.2} |");
    }
    Some(scratch)
}

pub(crate) fn install() {
    if let Some(scratch) = in_a_clone(&["install --locked --path qif-tools --root installed"]) {
        let size = scratch.path("clone/installed/bin/qif").metadata().unwrap().len();
        println!("\nThe binary has {:.1} MB.", size as f64 / 1e6);
    }
}

pub(crate) fn clone() {
    in_a_clone(&["xtask codegen", "test"]);
}

pub(crate) fn codegen() {
    succeed(Command::new(env!("CARGO")).args(["build", "--package", "xtask"]).current_dir(checkout("")));
    let xtask = std::env::current_exe().unwrap().ancestors().nth(3).unwrap().join("debug/xtask");
    let time = |command: &mut Command| best_of(3, || succeed(command.env("CARGO_MANIFEST_DIR", checkout("xtask"))));
    println!("| Run | s |\n| --- | ---: |");
    println!("| both releases, from their graphs | {:.2} |", time(Command::new(&xtask).args(["codegen", "--check"])));
    if let Some(corpus) = Corpus::find() {
        let out = Scratch::default();
        let seconds = time(
            Command::new(&xtask)
                .args(["codegen", "--schema"])
                .arg(corpus.schema("3.0"))
                .arg("--out")
                .arg(out.path("model")),
        );
        println!("| 3.0, from its XSDs | {seconds:.2} |");
    }
}
