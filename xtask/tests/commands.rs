//! `cargo xtask`, as a maintainer runs it.

use std::io::Write;
use std::process::Command;

use qif_tests::checkout;
use qif_tests::corpus::{Corpus, files};
use qif_tests::oracles::{has, outline};
use qif_tests::scratch::{Scratch, cargo, schema, succeed};

const XTASK: &str = env!("CARGO_BIN_EXE_xtask");

fn command(workspace: &Scratch, arguments: &str) -> Command {
    let mut command = Command::new(XTASK);
    command
        .current_dir(workspace.path(""))
        .args(["--workspace", "."])
        .args(arguments.split(' '))
        .env_remove("QIF_XSD_DIR");
    command.env("CARGO_MANIFEST_DIR", checkout("xtask"));
    command
}

/// The exit status, and standard output followed by standard error.
fn xtask(workspace: &Scratch, arguments: &str) -> (i32, String) {
    let output = command(workspace, arguments).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// Writes the XSDs of a tiny release into a folder.
fn publish(workspace: &Scratch, folder: &str, version: &str) {
    let document =
        "<xs:include schemaLocation='../Library/Types.xsd'/><xs:element name='QIFDocument' type='QIFDocumentType'/>";
    let types = format!(
        "<xs:complexType name='QIFDocumentType'><xs:attribute name='versionQIF' fixed='{version}' use='required'/></xs:complexType>"
    );
    workspace.write(&format!("{folder}/Applications/Document.xsd"), schema(document));
    workspace.write(&format!("{folder}/Library/Types.xsd"), schema(&types));
}

/// A workspace with a tiny release 3.0, whose files are in `published`.
fn tiny_workspace() -> Scratch {
    let workspace = Scratch::default();
    publish(&workspace, "published", "3.0.0");
    assert_eq!(xtask(&workspace, "schemas add published").0, 0);
    workspace
}

#[test]
fn the_commands_in_the_docs_print_what_is_shown() {
    let workspace = Scratch::default();
    ["toml", "json"].iter().for_each(|extension| workspace.copy(&checkout("xsd"), extension, "xsd"));
    workspace.copy(&checkout("tests/programs"), "rs", "tests/programs");
    publish(&workspace, "QIF2.1", "2.1.0");
    qif_tests::docs::run_commands("cargo xtask", XTASK.as_ref(), &workspace, &["--workspace", "."]);
}

#[test]
fn the_committed_model_comes_from_the_graphs_and_from_the_xsds_alike() {
    let check = |schemas: &std::path::Path| {
        succeed(
            Command::new(XTASK)
                .args(["codegen", "--check"])
                .env("CARGO_MANIFEST_DIR", checkout("xtask"))
                .env("QIF_XSD_DIR", schemas),
        )
        .1
    };
    assert!(check("".as_ref()).contains("up to date"));
    if let Some(corpus) = Corpus::find() {
        let messages = check(&corpus.path("xsd"));
        assert!(messages.contains("QIFDocument.xsd") && !messages.contains("warning"), "{messages}");
    }
}

#[test]
fn check_writes_nothing_and_finds_edits_and_orphans() {
    let workspace = tiny_workspace();
    assert_eq!(xtask(&workspace, "codegen --check").0, 0);
    let generated = std::fs::read_to_string(workspace.path("qif-model/src/v3_0/types.rs")).unwrap();
    for stale in ["qif-model/src/v3_0/types.rs", "qif-model/src/v3_0/orphan.rs", "xsd/3.0/graph.json"] {
        workspace.write(stale, generated.clone() + "\n");
        for _ in 0..2 {
            let (status, messages) = xtask(&workspace, "codegen --check");
            assert!(status == 1 && messages.contains(stale), "{messages}");
        }
        assert_eq!((xtask(&workspace, "codegen").0, xtask(&workspace, "codegen --check").0), (0, 0));
    }
}

#[test]
fn an_added_release_gets_its_module_feature_and_variant() {
    let workspace = tiny_workspace();
    assert_eq!(xtask(&workspace, "schemas add published").0, 2);
    publish(&workspace, "published", "2.1.0");
    assert_eq!(xtask(&workspace, "schemas add published").0, 0);

    let settings = "[workspace.package]\nversion = '0.1.1'\nedition = '2024'\nrust-version = '1.89'\nlicense = 'MIT'\nkeywords = []\nreadme = 'Cargo.toml'\n[workspace.lints.rust]\nwarnings = 'deny'";
    let runtime = format!("[workspace.dependencies]\nqif-runtime.path = {:?}", checkout("qif-runtime"));
    workspace.write("Cargo.toml", format!("[package]\nname = 'user'\nedition = '2024'\n[dependencies]\nqif-model = {{ path = 'qif-model', features = ['v2_1'] }}\n{settings}\n{runtime}"));
    workspace.write("Cargo.lock", std::fs::read(checkout("Cargo.lock")).unwrap());
    workspace.write(
        "src/main.rs",
        "fn main() {
        let bytes = qif_model::v2_1::QifDocument::new().to_vec().unwrap();
        print!(\"{} of {:?}\", qif_model::AnyDocument::from_slice(&bytes).unwrap().release(), qif_model::RELEASES);
    }",
    );
    assert_eq!(succeed(cargo(&workspace.path("")).arg("run")).0, "2.1 of [\"2.1\", \"3.0\"]");
}

#[test]
fn schemas_are_installed_from_a_folder_a_zip_or_git() {
    let workspace = tiny_workspace();
    let installed = workspace.path("xsd/3.0/official");
    let installs = |arguments: &str| {
        _ = std::fs::remove_dir_all(&installed);
        let (status, messages) = xtask(&workspace, arguments);
        assert_eq!(status == 0, installed.join("Library/Types.xsd").exists(), "{messages}");
        status == 0
    };
    assert!(installs("schemas install published"));

    let mut zip = zip::ZipWriter::new(std::fs::File::create(workspace.path("qif.zip")).unwrap());
    for file in files(&workspace.path("published"), "xsd") {
        zip.start_file(
            format!("any/layout/{}", file.file_name().unwrap().display()),
            zip::write::SimpleFileOptions::default(),
        )
        .unwrap();
        zip.write_all(&std::fs::read(file).unwrap()).unwrap();
    }
    zip.finish().unwrap();
    assert!(installs("schemas install qif.zip"));

    if has("git") {
        let git = |arguments: &str| {
            succeed(
                Command::new("git")
                    .current_dir(workspace.path("published"))
                    .args(["-c", "user.name=test", "-c", "user.email=test@example.invalid"])
                    .args(arguments.split(' ')),
            )
            .0
        };
        ["init", "add .", "commit -m pinned"].into_iter().for_each(|command| _ = git(command));
        assert!(installs("schemas install --git published"));
        let source = format!(
            "[source]\npublisher = 'test'\ngit = {:?}\ncommit = {:?}\nfolder = '.'\n",
            workspace.path("published"),
            git("rev-parse HEAD").trim()
        );
        workspace.write(
            "xsd/3.0/manifest.toml",
            std::fs::read_to_string(workspace.path("xsd/3.0/manifest.toml")).unwrap() + &source,
        );
        workspace.write("published/Library/Types.xsd", "changed");
        git("commit -am later");
        assert!(installs("schemas install"));
        assert!(!installs("schemas install published"));
    }
}

#[test]
fn a_standalone_crate_builds_and_round_trips() {
    let workspace = Scratch::default();
    workspace.copy(&checkout("xsd/example"), "xsd", "");
    let input = checkout("xsd/example/register.xml");
    assert_eq!(xtask(&workspace, "codegen --schema 1/gauges.xsd --out type").0, 0);
    succeed(cargo(&workspace.path("type")).args(["run", "--example", "roundtrip", "--"]).arg(&input).arg("out.xml"));
    assert_eq!(
        outline(&std::fs::read_to_string(workspace.path("type/out.xml")).unwrap()),
        outline(&std::fs::read_to_string(input).unwrap())
    );

    // A failed run leaves it whole, and somebody else's crate is not overwritten.
    workspace.write("bad.xsd", schema("<xs:element name='a' type='Gone'/>"));
    workspace.write("other/Cargo.toml", "[package]");
    assert_eq!(xtask(&workspace, "codegen --schema bad.xsd --out type").0, 1);
    assert_eq!(xtask(&workspace, "codegen --schema 1/gauges.xsd --out type --check").0, 0);
    assert_eq!(
        (xtask(&workspace, "codegen --schema 1/gauges.xsd --out other").0, workspace.path("other/src").exists()),
        (2, false)
    );
}

#[test]
fn a_breaking_diff_fails_only_when_asked_to() {
    let workspace = tiny_workspace();
    workspace.copy(&checkout("xsd/example"), "xsd", "");
    let (status, json) = xtask(&workspace, "diff 1/gauges.xsd 2/gauges.xsd --format json");
    let diff: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!((status, &diff["verdict"]), (0, &"major".into()));
    let renamed = serde_json::json!({"rule": "type-renamed", "breaking": true, "rust_path": "Check", "xsd_path": "CheckType", "old": "Check", "new": "Calibration", "file": "gauges.xsd"});
    assert!(diff["changes"].as_array().unwrap().contains(&renamed), "{json}");
    assert_eq!(xtask(&workspace, "diff 1/gauges.xsd 2/gauges.xsd --deny-breaking").0, 1);
    assert_eq!(xtask(&workspace, "diff 3.0 published/Applications/Document.xsd --deny-breaking").0, 0);
    assert_eq!(xtask(&workspace, "diff 9.9 3.0").0, 2);
}

#[test]
fn a_rename_in_a_diff_must_match_one_side() {
    let workspace = tiny_workspace();
    for (side, name) in [("old", "Abc"), ("new", "Xyz")] {
        let types = format!("<xs:complexType name='{}Type'/><xs:complexType name='{name}'/>", name.to_uppercase());
        workspace.write(&format!("{side}.xsd"), schema(&types));
    }
    let settled = "diff old.xsd new.xsd --rename Abc=First --rename Xyz=Second";
    let (status, changes) = xtask(&workspace, settled);
    assert!(status == 0 && changes.contains("First") && changes.contains("Second"), "{changes}");
    for misspelt in [&format!("{settled} --rename Abd=Third"), "diff 3.0 3.0 --rename Abd=Third"] {
        let (status, message) = xtask(&workspace, misspelt);
        assert!(status == 2 && message.contains("neither side has Abd"), "{message}");
    }
}
