//! What it costs to depend on the model, and to generate it.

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

/// CPU seconds and peak gigabytes of a build, by GNU time.
fn cost(project: &Scratch, profile: &str, is_incremental: bool) -> (f64, f64) {
    let mut time = Command::new("/usr/bin/time");
    time.args(["-f", "%U %S %M", env!("CARGO"), "build", "--quiet", "--profile", profile])
        .current_dir(project.path(""));
    time.env("CARGO_TARGET_DIR", project.path("target"))
        .env("CARGO_INCREMENTAL", if is_incremental { "1" } else { "0" });
    let figures: Vec<f64> =
        succeed(&mut time).1.lines().last().unwrap().split(' ').map(|figure| figure.parse().unwrap()).collect();
    (figures[0] + figures[1], figures[2] * 1024.0 / 1e9)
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
        let syn = project("syn = { version = '3', features = ['full', 'extra-traits', 'visit'] }", "fn main() {}");
        let user = project(&format!("qif-model.path = {:?}", checkout("qif-model")), USER);
        let ((theirs, _), (ours, peak)) = (cost(&syn, profile, is_incremental), cost(&user, profile, is_incremental));
        user.write("src/main.rs", USER.replace("out.qif", "other.qif"));
        println!(
            "| {name} | {theirs:.1} | {ours:.1} | {:.1} | {peak:.2} | {:.1} |",
            ours / theirs,
            cost(&user, profile, is_incremental).0
        );
    }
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
