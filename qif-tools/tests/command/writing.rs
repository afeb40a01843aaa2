//! Where the output goes, and what is left if it cannot be written.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::Command;

use qif_tests::scratch::{Scratch, succeed};

use crate::{PLATE, QIF, examples};

/// A shell in the folder, in which `$0` is the command.
fn shell(folder: &Scratch, script: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.current_dir(folder.path("")).args(["-c", script, QIF]);
    shell
}

fn text(folder: &Scratch, name: &str) -> String {
    fs::read_to_string(folder.path(name)).unwrap()
}

#[test]
fn standard_output_by_its_path_is_written_where_it_stands() {
    let folder = examples();
    let document = succeed(&mut shell(&folder, "$0 convert plate.qif -o -")).0;
    folder.write("log", "earlier\n");
    succeed(&mut shell(&folder, "$0 convert plate.qif -o /dev/stdout >> log"));
    assert_eq!(text(&folder, "log"), format!("earlier\n{document}"));
    succeed(&mut shell(&folder, "{ echo first; $0 convert plate.qif -o /dev/stdout; echo last; } > log"));
    assert_eq!(text(&folder, "log"), format!("first\n{document}last\n"));
}

#[test]
fn a_write_that_fails_halfway_leaves_the_old_content() {
    let folder = Scratch::default();
    folder.write("plate.qif", PLATE);
    folder.write("alone", "old");
    fs::hard_link(folder.write("linked", "old"), folder.path("other")).unwrap();
    for name in ["alone", "linked"] {
        let script = format!("trap '' XFSZ; ulimit -f 2; $0 convert plate.qif -o {name}");
        assert_eq!(shell(&folder, &script).output().unwrap().status.code(), Some(2));
        assert_eq!((&*text(&folder, name), fs::read_dir(folder.path("")).unwrap().count()), ("old", 4));
    }
}

#[test]
fn it_is_the_files_permission_that_counts_and_not_the_folders() {
    let folder = examples();
    let is_root = folder.path("").metadata().unwrap().uid() == 0;
    // The build folder may be closed to others.
    fs::copy(QIF, folder.path("qif")).unwrap();
    for (name, mode) in [("closed/writable", 0o666), ("open/protected", 0o444), ("open/foreign", 0o666)] {
        fs::set_permissions(folder.write(name, "old"), Permissions::from_mode(mode)).unwrap();
    }
    let set_mode = |name: &str, mode| fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
    for (name, mode) in [("", 0o755), ("plate.qif", 0o644), ("closed", 0o555), ("open", 0o777)] {
        set_mode(name, mode);
    }
    for (name, status) in [("closed/writable", 0), ("closed/new", 2), ("open/protected", 2), ("open/foreign", 0)] {
        let owner = || folder.path(name).metadata().ok().map(|file| file.uid());
        let (before, mut convert) = (owner(), shell(&folder, &format!("./qif convert plate.qif -o {name}")));
        if is_root {
            // Nothing is closed to root.
            convert.uid(65534).gid(65534);
        }
        assert_eq!((convert.output().unwrap().status.code(), owner()), (Some(status), before), "{name}");
        assert!(before.is_none() || text(&folder, name).starts_with(if status == 0 { "<?xml" } else { "old" }));
    }
    set_mode("closed", 0o755);
}
