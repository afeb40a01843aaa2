//! Replacing a file does what `cp` or an editor would.
#![cfg(unix)]

use std::fs::{self, File, Permissions};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::path::Path;

use qif_model::replace_file;
use qif_tests::scratch::Scratch;

fn text(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

fn entries(folder: &Scratch) -> usize {
    fs::read_dir(folder.path("")).unwrap().count()
}

#[test]
fn symbolic_links_are_followed_also_to_a_file_that_is_not_there() {
    let folder = Scratch::default();
    folder.write("sub/other", "");
    symlink("sub/second", folder.path("first")).unwrap();
    symlink("../target", folder.path("sub/second")).unwrap();
    for content in ["new", "newer"] {
        replace_file(folder.path("first"), content.as_bytes()).unwrap();
        assert_eq!(text(&folder.path("target")), content);
        assert!(folder.path("first").is_symlink() && folder.path("sub/second").is_symlink());
    }
    symlink("circle", folder.path("circle")).unwrap();
    symlink("nowhere/file", folder.path("lost")).unwrap();
    for link in ["circle", "lost"] {
        assert!(
            replace_file(folder.path(link), b"").unwrap_err().io_error().is_some() && folder.path(link).is_symlink()
        );
    }
}

#[test]
fn other_hard_links_see_the_new_content() {
    let folder = Scratch::default();
    fs::hard_link(folder.write("one", "old"), folder.path("two")).unwrap();
    for content in ["longer than the old", "short"] {
        replace_file(folder.path("one"), content.as_bytes()).unwrap();
        assert_eq!((&*text(&folder.path("two")), entries(&folder)), (content, 2));
    }
}

#[test]
fn the_owner_and_permissions_stay() {
    let folder = Scratch::default();
    let path = folder.write("file", "old");
    // Only root may give a file away. For others this still tests the permissions.
    _ = chown(&path, Some(1234), Some(5678));
    fs::set_permissions(&path, Permissions::from_mode(0o2750)).unwrap();
    let facts = || path.metadata().map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    let before = facts();
    replace_file(&path, b"new").unwrap();
    assert_eq!((facts(), &*text(&path), entries(&folder)), (before, "new", 1));
}

#[test]
fn an_open_descriptor_is_added_to() {
    let folder = Scratch::default();
    let path = folder.write("log", "before\n");
    let log = File::options().append(true).open(&path).unwrap();
    replace_file(format!("/dev/fd/{}", log.as_raw_fd()), b"new\n").unwrap();
    assert_eq!(text(&path), "before\nnew\n");
}
