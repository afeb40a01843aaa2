//! Small documents that ask for much, each at two sizes.

use std::process::Command;

use qif_tests::oracles::has;
use qif_tests::scratch::Scratch;
use qif_tests::{large, sharing};

use crate::{best_of, built_qif};

type Maker = fn(usize) -> String;

const DOCUMENTS: [(&str, Maker, usize, &str); 11] = [
    ("links", large::links, 500, "validate"),
    ("long-name", large::long_name, 100_000, "validate"),
    ("long-uri", large::long_uri, 60_000, "validate"),
    ("namespaces", large::namespaces, 1000, "validate"),
    ("digits", large::digits, 50_000, "results"),
    ("pattern", sharing::pattern, 1500, "results"),
    ("datum-sizes", sharing::datum_sizes, 2000, "results"),
    ("unmeasured", sharing::unmeasured, 1200, "report -o -"),
    ("batch", sharing::batch, 2500, "parts"),
    ("units", sharing::units, 3000, "results"),
    ("designator", sharing::designator, 3000, "report -o -"),
];

pub(crate) fn awkward() {
    if !has("/usr/bin/time") {
        return;
    }
    let (qif, scratch) = (built_qif(), Scratch::default());
    println!("| Document | N | Command | Status | ms | peak MB |\n| --- | ---: | --- | ---: | ---: | ---: |");
    for (name, make, most, command) in DOCUMENTS {
        for count in [most / 10, most] {
            let file = scratch.write(&format!("{name}.qif"), make(count));
            let mut time = Command::new("/usr/bin/time");
            time.args(["-f", "%M"]).arg(&qif).args(command.split(' ')).arg(&file);
            let mut run = || time.output().unwrap();
            let (output, seconds) = (run(), best_of(3, run));
            let kilobytes: f64 = String::from_utf8_lossy(&output.stderr).lines().last().unwrap().parse().unwrap();
            let command = command.trim_end_matches(" -o -");
            let status = output.status.code().unwrap();
            println!(
                "| {name} | {count} | {command} | {status} | {:.0} | {:.0} |",
                seconds * 1e3,
                kilobytes * 1024.0 / 1e6
            );
        }
    }
}
