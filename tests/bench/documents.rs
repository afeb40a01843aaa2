//! Reading, writing, indexing and validating.

use std::path::{Path, PathBuf};
use std::process::Command;

use qif_model::ValidateOptions;
use qif_model::v3_0::QifDocument;
use qif_tests::corpus::{Corpus, files};
use qif_tests::oracles::{has, xmllint_command};
use qif_tests::scratch::{Scratch, succeed};
use qif_tests::{checkout, large, skip};

use crate::{best_of, built_qif, geometric_mean};

pub(crate) const CHILD: &str = "--child";

type Maker = fn(usize) -> String;
pub(crate) const MAKERS: [(&str, Maker); 2] = [("results", large::results), ("geometry", large::geometry)];

/// The four NIST models and a results file.
fn published() -> Vec<PathBuf> {
    let Some(corpus) = Corpus::find() else { return Vec::new() };
    let mut paths = files(&corpus.path("samples/3.0/NISTmodels"), "qif");
    paths.push(corpus.path("samples/3.0/Results/Sheet_Metal/SheetMetal_QIF_Results_6_samples.QIF"));
    paths
}

fn generated(scratch: &Scratch, megabytes: usize) -> [PathBuf; 2] {
    MAKERS.map(|(name, make)| scratch.write(&format!("{name}_{megabytes}MB.qif"), make(megabytes * 1_000_000)))
}

fn name(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into_owned()
}

/// The program that times pugixml, if there is a C++ compiler and the library.
fn pugixml(scratch: &Scratch) -> Option<PathBuf> {
    let (source, program) = (checkout("tests/bench/pugixml.cpp"), scratch.path("pugixml"));
    let status = Command::new("c++").arg("-O2").arg(source).args(["-lpugixml", "-o"]).arg(&program).status();
    if !status.is_ok_and(|status| status.success()) {
        skip("c++ with libpugixml-dev");
        return None;
    }
    Some(program)
}

fn event_loop(bytes: &[u8]) -> usize {
    let mut reader = quick_xml::Reader::from_reader(bytes);
    std::iter::repeat_with(|| reader.read_event().unwrap())
        .take_while(|event| *event != quick_xml::events::Event::Eof)
        .count()
}

/// Prints a document's row, and gives its ratios.
fn read_and_write_one(path: &Path, pugixml: Option<&Path>) -> [f64; 4] {
    let bytes = std::fs::read(path).unwrap();
    let document = QifDocument::from_slice(&bytes).unwrap();
    let round = || {
        [
            best_of(2, || roxmltree::Document::parse(std::str::from_utf8(&bytes).unwrap()).unwrap()),
            best_of(2, || event_loop(&bytes)),
            pugixml.map_or(f64::NAN, |program| succeed(Command::new(program).arg(path)).0.parse().unwrap()),
            best_of(2, || QifDocument::from_slice(&bytes).unwrap()),
            best_of(2, || document.to_vec().unwrap()),
        ]
    };
    // They take turns, so that a slow spell of the machine falls on all of them.
    let rounds = [(); 5].map(|()| round());
    let [dom, floor, fastest, read, write] =
        [0, 1, 2, 3, 4].map(|column| rounds.iter().map(|times| times[column]).fold(f64::NAN, f64::min));
    let ratios = [read / dom, read / floor, read / fastest, write / dom];
    let megabytes = bytes.len() as f64 / 1e6;
    println!("| {} | {megabytes:.1} | {:.2} | {:.2} |{}", name(path), dom * 1e3, read * 1e3, cells(ratios));
    ratios
}

fn cells(ratios: [f64; 4]) -> String {
    ratios.map(|ratio| format!(" {ratio:.2} |")).concat()
}

pub(crate) fn read_and_write() {
    println!(
        "| Document | MB | roxmltree ms | read ms | read / roxmltree | read / quick-xml loop | read / pugixml | write / roxmltree |\n| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |"
    );
    let scratch = Scratch::default();
    let pugixml = pugixml(&scratch);
    let rows: Vec<_> = published().iter().map(|path| read_and_write_one(path, pugixml.as_deref())).collect();
    let means = [0, 1, 2, 3].map(|column| geometric_mean(&rows.iter().map(|row| row[column]).collect::<Vec<_>>()));
    println!("| geometric mean of these | | | |{}", cells(means));
    for path in [10, 100].into_iter().flat_map(|megabytes| generated(&scratch, megabytes)) {
        read_and_write_one(&path, pugixml.as_deref());
    }
}

pub(crate) fn validate() {
    let Some(corpus) = Corpus::find().filter(|_| has("xmllint")) else { return };
    let (qif, scratch) = (built_qif(), Scratch::default());
    println!("| Document | xmllint ms | qif validate ms | times faster |\n| --- | ---: | ---: | ---: |");
    let row = |path: &PathBuf| {
        let (mut theirs, mut ours) = (f64::MAX, f64::MAX);
        for _ in 0..3 {
            theirs = theirs.min(best_of(1, || succeed(xmllint_command(&corpus.schema("3.0")).arg(path))));
            ours = ours.min(best_of(2, || succeed(Command::new(&qif).arg("validate").arg(path))));
        }
        println!("| {} | {:.0} | {:.1} | {:.0} |", name(path), theirs * 1e3, ours * 1e3, theirs / ours);
        theirs / ours
    };
    let ratios: Vec<f64> = published().iter().map(row).collect();
    println!("| geometric mean of these | | | {:.0} |", geometric_mean(&ratios));
    // xmllint needs minutes and gigabytes for 100 MB.
    for path in generated(&scratch, 10) {
        row(&path);
    }
}

/// Takes one step in a process of its own, and prints its time in seconds and the peak memory in bytes.
pub(crate) fn child(step: &str, file: &str) {
    let once = |work: &dyn Fn()| {
        let start = std::time::Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    let read = || QifDocument::from_path(file).unwrap();
    let seconds = match (step, matches!(step, "index" | "write").then(read)) {
        ("index", Some(document)) => once(&|| drop(document.index())),
        (_, Some(document)) => once(&|| drop(document.to_vec().unwrap())),
        ("read", _) => once(&|| drop(read())),
        _ => once(&|| assert!(QifDocument::validate_path(file, &ValidateOptions::default()).unwrap().is_valid())),
    };
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<f64>().ok());
    println!("{seconds} {}", peak.map_or(f64::NAN, |peak| peak * 1024.0));
}

pub(crate) fn scale() {
    println!(
        "| Document | Step | 100 MB: s | peak memory / file | time, 100 MB / 10 MB | memory, 100 MB / 10 MB |\n| --- | --- | ---: | ---: | ---: | ---: |"
    );
    let scratch = Scratch::default();
    for (name, make) in MAKERS {
        let paths = [10, 100].map(|size| scratch.write(&format!("{size}.qif"), make(size * 1_000_000)));
        for step in ["read", "index", "validate", "write"] {
            let measure = |path: &PathBuf| {
                let printed = succeed(Command::new(std::env::current_exe().unwrap()).args([CHILD, step]).arg(path)).0;
                printed.split_whitespace().map(|number| number.parse::<f64>().unwrap()).collect::<Vec<_>>()
            };
            // A short run is likelier than a long one to fall in a fast spell of the machine, so the shortest
            // times would not compare. Each large run is held against the small ones just before and after it.
            let round = || {
                let [before, large, after] = [0, 1, 0].map(|size| measure(&paths[size]));
                (2.0 * large[0] / (before[0] + after[0]), before, large)
            };
            let mut rounds = [(); 7].map(|()| round());
            rounds.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (growth, small, large) = &rounds[rounds.len() / 2];
            let size = paths[1].metadata().unwrap().len() as f64;
            println!(
                "| {name} | {step} | {:.2} | {:.2} | {growth:.1} | {:.1} |",
                large[0],
                large[1] / size,
                large[1] / small[1]
            );
        }
    }
}
