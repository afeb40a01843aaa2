//! Reading, writing, indexing and validating.

use std::path::PathBuf;
use std::process::Command;

use qif_model::ValidateOptions;
use qif_model::v3_0::QifDocument;
use qif_tests::corpus::{Corpus, files};
use qif_tests::large;
use qif_tests::oracles::{has, xmllint_command};
use qif_tests::scratch::{Scratch, succeed};

use crate::{best_of, built_qif, geometric_mean};

pub(crate) const CHILD: &str = "--child";

type Maker = fn(usize) -> String;
const MAKERS: [(&str, Maker); 2] = [("results", large::results), ("geometry", large::geometry)];

fn workloads(scratch: &Scratch, megabytes: &[usize]) -> Vec<(String, PathBuf)> {
    let published = Corpus::find().into_iter().flat_map(|corpus| {
        let results = corpus.path("samples/3.0/Results/Sheet_Metal/SheetMetal_QIF_Results_6_samples.QIF");
        files(&corpus.path("samples/3.0/NISTmodels"), "qif").into_iter().chain([results])
    });
    let sizes = megabytes.iter().flat_map(|size| {
        MAKERS.map(|(name, make)| scratch.write(&format!("{name}_{size}MB.qif"), make(size * 1_000_000)))
    });
    published.chain(sizes).map(|path| (path.file_stem().unwrap().to_string_lossy().into_owned(), path)).collect()
}

fn event_loop(bytes: &[u8]) -> usize {
    let mut reader = quick_xml::Reader::from_reader(bytes);
    std::iter::repeat_with(|| reader.read_event().unwrap())
        .take_while(|event| *event != quick_xml::events::Event::Eof)
        .count()
}

pub(crate) fn read_and_write() {
    println!(
        "| Document | MB | roxmltree ms | read ms | read / roxmltree | read / quick-xml loop | write / roxmltree |\n| --- | ---: | ---: | ---: | ---: | ---: | ---: |"
    );
    let (scratch, mut ratios) = (Scratch::default(), [Vec::new(), Vec::new(), Vec::new()]);
    for (name, path) in workloads(&scratch, &[10, 100]) {
        let bytes = std::fs::read(path).unwrap();
        let document = QifDocument::from_slice(&bytes).unwrap();
        let round = || {
            [
                best_of(2, || roxmltree::Document::parse(std::str::from_utf8(&bytes).unwrap()).unwrap()),
                best_of(2, || event_loop(&bytes)),
                best_of(2, || QifDocument::from_slice(&bytes).unwrap()),
                best_of(2, || document.to_vec().unwrap()),
            ]
        };
        // They take turns, so that a slow spell of the machine falls on all of them.
        let rounds = [(); 5].map(|()| round());
        let [dom, floor, read, write] =
            [0, 1, 2, 3].map(|column| rounds.iter().map(|times| times[column]).fold(f64::MAX, f64::min));
        let row = [read / dom, read / floor, write / dom];
        println!(
            "| {name} | {:.1} | {:.2} | {:.2} | {:.2} | {:.2} | {:.2} |",
            bytes.len() as f64 / 1e6,
            dom * 1e3,
            read * 1e3,
            row[0],
            row[1],
            row[2]
        );
        ratios.iter_mut().zip(row).for_each(|(column, ratio)| column.push(ratio));
    }
    let [to_dom, to_floor, write] = ratios.map(|column| geometric_mean(&column));
    println!("| geometric mean | | | | {to_dom:.2} | {to_floor:.2} | {write:.2} |");
}

pub(crate) fn validate() {
    let Some(corpus) = Corpus::find().filter(|_| has("xmllint")) else { return };
    let qif = built_qif();
    println!("| Document | xmllint ms | qif validate ms | times faster |\n| --- | ---: | ---: | ---: |");
    let (scratch, mut ratios) = (Scratch::default(), Vec::new());
    // xmllint needs minutes and gigabytes for 100 MB.
    for (name, path) in workloads(&scratch, &[10]) {
        let theirs = best_of(3, || succeed(xmllint_command(&corpus.schema("3.0")).arg(&path)));
        let ours = best_of(5, || succeed(Command::new(&qif).arg("validate").arg(&path)));
        println!("| {name} | {:.0} | {:.1} | {:.0} |", theirs * 1e3, ours * 1e3, theirs / ours);
        ratios.push(theirs / ours);
    }
    println!("| geometric mean | | | {:.0} |", geometric_mean(&ratios));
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
            let [small, large] = paths
                .each_ref()
                .map(|path| (0..5).map(|_| measure(path)).min_by(|a, b| a[0].total_cmp(&b[0])).unwrap());
            let size = paths[1].metadata().unwrap().len() as f64;
            println!(
                "| {name} | {step} | {:.2} | {:.2} | {:.1} | {:.1} |",
                large[0],
                large[1] / size,
                large[0] / small[0],
                large[1] / small[1]
            );
        }
    }
}
