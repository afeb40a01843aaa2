//! How the commands that judge grow with the number of parts.

use std::process::Command;

use qif_tests::large;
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
