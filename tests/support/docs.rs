//! Runs what the docs show: their Rust as doctests, and their `sh` and `console` blocks as commands.

use std::path::Path;
use std::process::Command;

use crate::scratch::Scratch;

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/json.md")]
#[doc = include_str!("../../docs/library.md")]
#[doc = include_str!("../../docs/merge.md")]
#[doc = include_str!("../../docs/record.md")]
#[doc = include_str!("../../docs/revisions.md")]
#[doc = include_str!("../../docs/tools.md")]
#[doc = include_str!("../../docs/units.md")]
#[doc = include_str!("../../docs/upgrade.md")]
#[doc = include_str!("../../docs/validation.md")]
#[doc = include_str!("../../xtask/model/front-page.md")]
struct Pages;

/// Each command that starts with `program` in an `sh` or `console` block, with the lines shown after it.
fn shown(program: &str) -> Vec<(String, Vec<String>)> {
    let mut commands: Vec<(String, Vec<String>)> = Vec::new();
    for page in crate::corpus::files(&crate::checkout("docs"), "md").into_iter().chain([crate::checkout("README.md")]) {
        let text = std::fs::read_to_string(page).unwrap();
        let blocks = text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
        let blocks = blocks.filter(|(language, _)| matches!(*language, "sh" | "console"));
        for (language, line) in blocks.flat_map(|(language, block)| block.lines().map(move |line| (language, line))) {
            match if language == "sh" { Some(line) } else { line.strip_prefix("$ ") } {
                Some(command) => commands.push((command.split(" #").next().unwrap().trim().to_owned(), Vec::new())),
                None => commands.last_mut().unwrap().1.push(line.to_owned()),
            }
        }
    }
    commands.retain(|(command, _)| command.starts_with(&format!("{program} ")));
    commands
}

/// Runs the docs' commands for a program in a folder, which `~` stands for. Each must print the
/// lines that are shown, in which `…` stands for any text, and succeed unless it shows an error.
pub fn run_commands(program: &str, executable: &Path, folder: &Scratch, first_arguments: &[&str]) {
    let commands = shown(program);
    assert!(!commands.is_empty());
    folder.copy(&crate::checkout("examples"), "qif", "examples");
    folder.copy(&crate::checkout("examples"), "csv", "examples");
    folder.copy(&crate::checkout("xsd/example"), "xsd", "xsd/example");
    for (command, lines) in commands {
        let arguments = command[program.len()..].split_whitespace().map(|word| word.trim_start_matches("~/"));
        let mut run = Command::new(executable);
        let output = run
            .current_dir(folder.path(""))
            .env("CARGO_MANIFEST_DIR", crate::checkout("xtask"))
            .env_remove("QIF_XSD_DIR")
            .args(first_arguments)
            .args(arguments)
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert_eq!(
            output.status.success(),
            !lines.iter().any(|line| line.starts_with("error")),
            "{command}\n{printed}"
        );
        let mut rest = &*printed;
        for piece in lines.iter().flat_map(|line| line.split('…')) {
            rest = rest.split_once(piece).unwrap_or_else(|| panic!("{command} does not print {piece:?}:\n{printed}")).1;
        }
    }
}
