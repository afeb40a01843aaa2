//! `qif results` and `qif parts`.

use qif_tests::corpus::Corpus;
use qif_tests::scratch::Scratch;

use crate::{PLATE, command, examples, finish, qif};

fn json(folder: &Scratch, command_name: &str, file: &std::path::Path) -> Vec<serde_json::Value> {
    let (status, printed, messages) = finish(command(folder, &format!("{command_name} --format json")).arg(file), "");
    assert_eq!(status, 0, "{messages}");
    serde_json::from_str(&printed).unwrap()
}

/// Rows of a file, a measurement's id or `part` or `part:SERIAL`, and its verdict or one that it must not have.
fn assert_verdicts(folder: &std::path::Path, table: &str) {
    let scratch = Scratch::default();
    let (rows, parts) = (json(&scratch, "results", folder), json(&scratch, "parts", folder));
    let mut wrong = Vec::new();
    for line in table.lines().skip(1) {
        let [file, subject, expected] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let is_in_file = |row: &&serde_json::Value| {
            std::path::Path::new(row["file"].as_str().unwrap()).ends_with(file.rsplit('/').next().unwrap())
        };
        let (found, field): (Vec<_>, _) = match subject.strip_prefix("part") {
            Some(serial) => {
                let is_it = |part: &&serde_json::Value| serial.is_empty() || part["serial_number"] == serial[1..];
                (parts.iter().filter(is_in_file).filter(is_it).collect(), "verdict")
            }
            None => {
                let id: u64 = subject.parse().unwrap();
                (rows.iter().filter(is_in_file).filter(|row| row["measurement_id"] == id).collect(), "computed_status")
            }
        };
        let [found] = found[..] else { panic!("{line} matches {found:?}") };
        let verdict = found[field].as_str().unwrap_or("none");
        if expected.strip_prefix("not ").map_or(verdict != expected, |barred| verdict == barred) {
            wrong.push(format!("{line}, but {verdict}: {}", found["reason"]));
        }
    }
    assert!(table.lines().count() > 1);
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn the_cases_of_the_corpus_get_their_verdicts() {
    let Some(corpus) = Corpus::with(&["qif/cases/verdicts", "qif/expected"]) else { return };
    assert_verdicts(
        &corpus.path("cases/verdicts"),
        &std::fs::read_to_string(corpus.path("expected/verdicts.tsv")).unwrap(),
    );
}

#[test]
fn our_own_cases_are_valid_and_get_their_verdicts() {
    for folder in qif_tests::checkout("tests/verdicts").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let (status, findings, _) = finish(command(&Scratch::default(), "validate --only schema").arg(&folder), "");
        assert_eq!((status, &*findings), (0, ""));
        assert_verdicts(&folder, &std::fs::read_to_string(folder.join("expected.tsv")).unwrap());
    }
}

#[test]
fn failures_are_denied_only_on_request() {
    let folder = examples();
    let good = PLATE.replace("25.463", "25.44").replace("FAIL", "PASS");
    folder.write("lot/good.qif", &good);
    folder.write("lot/more/GOOD.QIF", &good);
    folder.write("lot/rules.qif", include_str!("../../../examples/rules.qif"));
    folder.write("unsure.qif", good.replacen(">PASS<", ">SYSERROR<", 1));
    folder.write("plans/rules.qif", include_str!("../../../examples/rules.qif"));
    for name in ["parts", "results"] {
        for (arguments, status) in [
            ("plate.qif unsure.qif rules.qif", 0),
            ("--deny-failures lot", 0),
            ("--deny-failures --format csv lot plate.qif", 1),
            ("--deny-failures --format json unsure.qif", 1),
            ("--deny-failures lot vendor.qif", 1),
            ("--deny-failures lot rules.qif", 1),
            ("--deny-failures plans", 1),
            ("--deny-failures plate.qif gone.qif", 2),
        ] {
            assert_eq!(qif(&folder, &format!("{name} {arguments}")).0, status, "{name} {arguments}");
        }
        let closed = std::io::pipe().unwrap().1;
        assert_eq!(finish(command(&folder, &format!("{name} --deny-failures plate.qif")).stdout(closed), "").0, 1);
    }
    assert_eq!(qif(&folder, "parts lot").2, "8 parts: 8 PASS, 0 FAIL, 0 INCOMPLETE\n");
}

#[cfg(unix)]
#[test]
fn a_linked_folder_is_read_and_a_link_to_nothing_is_an_error() {
    use std::os::unix::fs::symlink;
    let folder = Scratch::default();
    folder.write("bad/plate.qif", PLATE);
    folder.write("lot/good.qif", PLATE.replace("25.463", "25.44").replace("FAIL", "PASS"));
    symlink(".", folder.path("lot/again")).unwrap();
    symlink("gone", folder.path("lot/notes")).unwrap();
    assert_eq!(qif(&folder, "parts --deny-failures lot").0, 0);
    symlink("../bad", folder.path("lot/more")).unwrap();
    assert_eq!(qif(&folder, "parts --deny-failures lot").0, 1);
    symlink("gone", folder.path("lot/gone.qif")).unwrap();
    assert_eq!(qif(&folder, "parts lot").0, 2);
}

#[test]
fn the_table_and_the_wide_csv_have_the_number_that_fails() {
    let designator = "Bore diameter</Name><CharacteristicDesignator><Designator>12</Designator>\
        <Criticality><LevelEnum>MAJOR</LevelEnum></Criticality></CharacteristicDesignator>";
    let text = PLATE.replacen("Bore diameter</Name>", designator, 1).replace(
        "<Value>25.463</Value>",
        "<NonConformanceDesignator>NCR-7</NonConformanceDesignator><Value>25.44</Value><MaxValue>25.463</MaxValue>",
    );
    let line = |arguments: &str, mark: &str| {
        let printed = finish(&mut command(&examples(), arguments), &text).1;
        printed.lines().find(|line| line.contains(mark)).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    assert!(line("results -", "FAIL").contains("25.35 25.45 25.463 mm FAIL FAIL MaxValue"));
    let narrow = "-,120,SN-1003,122,61,Bore diameter,Diameter,Bore,25.4,25.35,25.45,25.44,mm,FAIL,FAIL";
    assert_eq!(line("results - --format csv", "FAIL"), format!("'{narrow}"));
    assert_eq!(
        line("results - --format csv --all-columns", "FAIL"),
        format!(
            "'{narrow},12,MAJOR,NCR-7,,,MaxValue is above the upper limit: 25.463 > 25.45,\
             Value 25.44 (25.35 to 25.45) PASS; MaxValue 25.463 (25.35 to 25.45) FAIL,failed"
        )
    );
    assert_eq!(
        line("parts - --format csv", "FAIL"),
        "'-,120,SN-1003,FAIL,FAIL,3,1,0,0,1 measurement failed (12 Bore diameter); the file says FAIL of the part"
    );
}
