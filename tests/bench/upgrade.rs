//! What an upgrade costs beside writing a document again in its own release.

use std::process::Command;

use qif_tests::large;
use qif_tests::oracles::has;
use qif_tests::scratch::{Scratch, succeed};

use crate::documents::MAKERS;
use crate::{best_of, built_qif};

pub(crate) fn upgrade() {
    if !has("/usr/bin/time") {
        return;
    }
    let (qif, scratch) = (built_qif(), Scratch::default());
    println!(
        "| Document | MB | convert ms | upgrade ms | ratio | peak memory / file |\n| --- | ---: | ---: | ---: | ---: | ---: |"
    );
    for (name, make) in MAKERS {
        for megabytes in [10, 100] {
            let file = scratch.write("old.qif", large::as_2_0(&make(megabytes * 1_000_000)));
            let run = |command: &str| {
                let mut time = Command::new("/usr/bin/time");
                time.args(["-f", "%M"]).arg(&qif).arg(command).arg(&file).arg("-o").arg(scratch.path("new.qif"));
                succeed(&mut time).1.trim().parse::<f64>().unwrap() * 1024.0
            };
            // In turns, since the machine's speed changes.
            let rounds = [(); 5].map(|()| ["convert", "upgrade"].map(|command| best_of(1, || run(command))));
            let [convert, upgrade] =
                [0, 1].map(|at| rounds.iter().map(|round| round[at]).fold(f64::MAX, f64::min) * 1e3);
            let size = file.metadata().unwrap().len() as f64;
            let memory = run("upgrade") / size;
            println!(
                "| {name} | {:.0} | {convert:.0} | {upgrade:.0} | {:.1} | {memory:.1} |",
                size / 1e6,
                upgrade / convert
            );
        }
    }
}
