//! How the commands that judge grow with the number of parts.

use std::process::Command;

use qif_tests::large;
use qif_tests::oracles::has;
use qif_tests::scratch::{Scratch, succeed};

use crate::{best_of, built_qif};

pub(crate) fn parts() {
    let (qif, scratch) = (built_qif(), Scratch::default());
    let files = [300, 3000].map(|count| scratch.write(&format!("{count}.qif"), large::parts(count)));
    println!("| Command | 300 parts: ms | 3,000 parts: ms | ratio |\n| --- | ---: | ---: | ---: |");
    for (name, options) in [("results", &[][..]), ("parts", &[]), ("report", &["-o", "-"])] {
        let [few, many] =
            files.each_ref().map(|file| best_of(10, || succeed(Command::new(&qif).arg(name).arg(file).args(options))));
        println!("| {name} | {:.0} | {:.0} | {:.1} |", few * 1e3, many * 1e3, many / few);
    }
}

/// A study of many small files, beside listing their measurements.
pub(crate) fn stats() {
    if !has("/usr/bin/time") {
        return;
    }
    let (qif, scratch, part) = (built_qif(), Scratch::default(), large::parts(1));
    let file = |number: usize| {
        part.replace("SN-", &format!("SN-{number}-")).replace("25.412", &format!("25.4{:02}", number * 7 % 41))
    };
    for number in 0..10_000 {
        scratch.write(&format!("lot/{number}.qif"), file(number));
    }
    let run = |command: &str| {
        let mut time = Command::new("/usr/bin/time");
        time.args(["-f", "%M"]).arg(&qif).args([command, "--format", "csv"]).arg(scratch.path("lot"));
        succeed(&mut time).1.trim().parse::<f64>().unwrap() / 1024.0
    };
    // In turns, since the machine's speed changes.
    let rounds = [(); 5].map(|()| ["results", "stats"].map(|command| best_of(1, || run(command))));
    let [results, stats] = [0, 1].map(|at| rounds.iter().map(|round| round[at]).fold(f64::MAX, f64::min) * 1e3);
    println!("| Files | results ms | stats ms | ratio | stats: peak MB |\n| ---: | ---: | ---: | ---: | ---: |");
    println!("| 10,000 | {results:.0} | {stats:.0} | {:.2} | {:.0} |", stats / results, run("stats"));
}
