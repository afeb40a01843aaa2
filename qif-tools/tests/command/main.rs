//! The `qif` command, as a user runs it.
#![cfg(feature = "cli")]

mod making;
mod upgrade;
mod verdicts;
mod writing;

use std::io::Write;
use std::process::{Command, Stdio};

use qif_tests::scratch::Scratch;

const QIF: &str = env!("CARGO_BIN_EXE_qif");
const PLATE: &str = include_str!("../../../examples/plate.qif");

fn examples() -> Scratch {
    let folder = Scratch::default();
    folder.copy(&qif_tests::checkout("examples"), "qif", "");
    folder
}

fn command(folder: &Scratch, arguments: &str) -> Command {
    let mut command = Command::new(QIF);
    command.current_dir(folder.path("")).args(arguments.split(' ')).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// The exit status, standard output and standard error.
fn finish(command: &mut Command, input: &str) -> (i32, String, String) {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn qif(folder: &Scratch, arguments: &str) -> (i32, String, String) {
    finish(&mut command(folder, arguments), "")
}

#[test]
fn the_commands_in_the_docs_print_what_is_shown() {
    qif_tests::docs::run_commands("qif", QIF.as_ref(), &Scratch::default(), &[]);
}

#[test]
fn the_exit_status_tells_a_faulty_document_from_wrong_usage() {
    let folder = examples();
    folder.write("warns.qif", PLATE.replace("0.0254", "39.37"));
    folder.write("empty/readme.txt", "");
    folder.write(
        "zero.qif",
        include_str!("../../../examples/rules.qif").replace(
            "<CharacteristicTolerance/>",
            "<DividedBy><FeatureSize/><ArithmeticConstant val='0'/></DividedBy>",
        ),
    );
    for (arguments, status) in [
        ("validate plate.qif warns.qif", 0),
        ("validate --lenient vendor.qif", 0),
        ("--version", 0),
        ("completions bash", 0),
        ("validate plate.qif vendor.qif", 1),
        ("validate .", 1),
        ("info vendor.qif", 1),
        ("results vendor.qif plate.qif", 1),
        ("rules plate.qif plate.qif", 1),
        ("rules zero.qif plate.qif", 1),
        ("info --max-size 100 plate.qif", 1),
        ("info --max-depth 3 plate.qif", 1),
        ("validate gone.qif vendor.qif", 2),
        ("validate empty", 2),
        ("convert plate.qif -o gone/out.qif", 2),
        ("report plate.qif -o plate.qif", 2),
        ("convert plate.qif", 2),
    ] {
        assert_eq!(qif(&folder, arguments).0, status, "{arguments}");
    }
}

#[test]
fn a_file_is_replaced_only_by_a_complete_one() {
    let folder = examples();
    let text = |name: &str| std::fs::read_to_string(folder.path(name)).unwrap();
    assert_eq!((qif(&folder, "convert vendor.qif -o plate.qif").0, text("plate.qif")), (1, PLATE.to_owned()));
    let (status, _, warnings) = qif(&folder, "convert --lenient vendor.qif -o vendor.qif");
    assert_eq!((status, warnings.lines().count(), qif(&folder, "validate vendor.qif").0), (0, 3, 0));
    assert!(text("vendor.qif").contains("<Factor>0.000001</Factor>"));
    assert_eq!(folder.path("").read_dir().unwrap().count(), 4);
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_permissions_and_its_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = examples();
    std::fs::set_permissions(folder.path("rules.qif"), PermissionsExt::from_mode(0o600)).unwrap();
    symlink("rules.qif", folder.path("link.qif")).unwrap();
    assert_eq!(qif(&folder, "convert plate.qif -o link.qif").0, 0);
    assert!(folder.path("link.qif").is_symlink() && qif(&folder, "info rules.qif").1.contains("Bridge CMM"));
    assert_eq!(folder.path("rules.qif").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn data_goes_to_standard_output_and_messages_do_not() {
    let folder = examples();
    let (status, json, messages) = finish(&mut command(&folder, "convert - -o - --format json"), PLATE);
    assert_eq!((status, &*messages), (0, ""));
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap()["QIFDocument"]["@idMax"], 139);

    let (_, json, summary) = qif(&folder, "validate --format json vendor.qif plate.qif");
    let findings: Vec<serde_json::Map<_, _>> = serde_json::from_str(&json).unwrap();
    assert_eq!(
        findings[0].keys().collect::<Vec<_>>(),
        ["file", "rule", "severity", "line", "column", "path", "message"]
    );
    assert_eq!((findings.len(), &*summary), (3, "2 files: 1 valid, 1 faulty; 3 errors, 0 warnings\n"));

    let rows: serde_json::Value = serde_json::from_str(&qif(&folder, "results --format json plate.qif").1).unwrap();
    assert_eq!(
        (&rows[15]["bonus"], &rows[15]["reason"]),
        (&"0.041".into(), &"within the limits, bonus included".into())
    );
}

#[test]
fn the_source_is_shown_also_when_it_is_one_line() {
    let one_line = PLATE.replace('\n', "").replace("25.463", "25,463");
    let (_, shown, _) = finish(&mut command(&examples(), "validate --show-source -"), &one_line);
    let [_, source, mark] = shown.lines().collect::<Vec<_>>()[..] else { panic!("{shown}") };
    assert!(
        source.chars().count() < 130
            && source.chars().skip(mark.len() - 1).collect::<String>().starts_with("<Value>25,463"),
        "{shown}"
    );
}

#[test]
fn no_color_is_honoured() {
    let folder = examples();
    let is_coloured = |variables: &[&str]| {
        finish(command(&folder, "validate vendor.qif").envs(variables.iter().map(|name| (name, "1"))), "")
            .1
            .contains('\u{1B}')
    };
    assert_eq!(
        [is_coloured(&[]), is_coloured(&["CLICOLOR_FORCE"]), is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"])],
        [false, true, false]
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = examples();
    for (arguments, status) in [
        ("convert plate.qif -o -", 0),
        ("results plate.qif", 0),
        ("results --format csv plate.qif", 0),
        ("info plate.qif", 0),
        ("completions zsh", 0),
        ("validate vendor.qif", 1),
    ] {
        let writer = std::io::pipe().unwrap().1;
        assert_eq!(
            finish(command(&folder, arguments).stdout(writer), ""),
            (status, String::new(), String::new()),
            "{arguments}"
        );
    }
}

#[test]
fn a_closed_pipe_hides_no_file_that_was_not_read() {
    let folder = examples();
    for name in ["results", "parts", "characteristics", "stats"] {
        for (format, file, status) in [("table", "vendor.qif", 1), ("csv", "gone.qif", 2), ("json", "vendor.qif", 1)] {
            let (arguments, closed) =
                (format!("{name} --format {format} plate.qif {file}"), std::io::pipe().unwrap().1);
            assert_eq!(finish(command(&folder, &arguments).stdout(closed), "").0, status, "{arguments}");
        }
    }
}

#[test]
fn a_closed_pipe_hides_no_faulty_rule() {
    let (folder, one) = (examples(), r#"<ArithmeticConstant val="1"/>"#);
    let by_zero = format!("<DividedBy>{one}<ArithmeticConstant val='0'/></DividedBy>");
    folder.write("rules.qif", include_str!("../../../examples/rules.qif").replace(one, &by_zero));
    let closed = std::io::pipe().unwrap().1;
    let (status, _, said) = finish(command(&folder, "rules rules.qif plate.qif").stdout(closed), "");
    assert!(status == 1 && said.contains("nothing is decided for"), "{said}");
}

#[test]
fn the_summary_of_results_owns_up_to_a_file_that_was_not_read() {
    let (status, _, messages) = qif(&examples(), "results plate.qif vendor.qif");
    assert_eq!(status, 1);
    assert!(messages.contains("1 file could not be read; in the rest, 16 measurements, 1 failed"), "{messages}");
}
