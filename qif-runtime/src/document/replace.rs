//! Replacing a file's content without harm to the file.
//!
//! The crates for this only rename a new file over the old. That cuts links, and cannot be done in every folder.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::qif::id::QpId;

/// Writes a file so that it has either its old content or all of the new.
///
/// - The file keeps its owner, group, permissions and other hard links. One that may not be written is an error.
/// - A symbolic link is followed, also to a file that is not there yet.
/// - A device, a pipe or an open descriptor such as `/dev/stdout` is written to where it stands.
///
/// Usually a complete new file takes the old one's name. Where that would lose a link or the owner, or cannot be
/// done, the file is written in place, with a copy of its old content in `.qif-….old` meanwhile.
pub fn replace_file(path: impl AsRef<Path>, content: &[u8]) -> Result<()> {
    replace(path.as_ref(), content).map_err(|error| Error::from(error).in_file(Some(path.as_ref())))
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let target = match destination(path)? {
        Destination::File(target) => target,
        Destination::Descriptor { own: Some(1) } => return write_and_flush(io::stdout().lock(), content),
        Destination::Descriptor { own: Some(2) } => return write_and_flush(io::stderr().lock(), content),
        Destination::Descriptor { .. } => return File::options().append(true).open(path)?.write_all(content),
    };
    let existing = match fs::metadata(&target) {
        Err(error) if error.kind() == ErrorKind::NotFound => return by_renaming(&target, None, content),
        existing => existing?,
    };
    if !existing.is_file() {
        return fs::write(&target, content);
    }
    // Renaming would not ask whether the file may be written.
    drop(File::options().write(true).open(&target)?);
    if !has_other_links(&existing) {
        match by_renaming(&target, Some(&existing), content) {
            Err(error) if forbids_renaming(&error) => {}
            done => return done,
        }
    }
    in_place(&target, content)
}

pub(super) fn write_and_flush(mut stream: impl Write, content: &[u8]) -> io::Result<()> {
    stream.write_all(content)?;
    stream.flush()
}

enum Destination {
    /// It is no symbolic link.
    File(PathBuf),
    /// Something that a process has open. `own` is its number, if the process is this one.
    Descriptor { own: Option<u32> },
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn destination(path: &Path) -> io::Result<Destination> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = folder_of(&path).canonicalize()?;
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder == Path::new("/dev/fd")) {
            let is_own = Path::new("/dev/fd").canonicalize().is_ok_and(|own| own == folder);
            let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
            return Ok(Destination::Descriptor { own: number.filter(|_| is_own) });
        }
        if !path.is_symlink() {
            return Ok(Destination::File(path));
        }
        path = folder.join(path.read_link()?);
    }
    Err(io::Error::other("its symbolic links lead in a circle"))
}

/// A new file that is removed when this is dropped.
struct Temporary {
    file: File,
    path: PathBuf,
    is_kept: bool,
}

impl Temporary {
    /// A private one may hold what others are not allowed to read.
    fn new(folder: &Path, extension: &str, is_private: bool) -> io::Result<Self> {
        let path = folder.join(format!(".qif-{}.{extension}", QpId::random()));
        let mut options = File::options();
        if is_private {
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        Ok(Self { file: options.write(true).create_new(true).open(&path)?, path, is_kept: false })
    }

    fn fill(&mut self, content: &[u8]) -> io::Result<()> {
        self.file.write_all(content)?;
        self.file.sync_all()
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.is_kept {
            _ = fs::remove_file(&self.path);
        }
    }
}

fn by_renaming(target: &Path, existing: Option<&Metadata>, content: &[u8]) -> io::Result<()> {
    let mut draft = Temporary::new(folder_of(target), "tmp", existing.is_some())?;
    if let Some(existing) = existing {
        // In this order, since a new owner clears some permissions.
        give_owner(&draft.file, existing)?;
        draft.file.set_permissions(existing.permissions())?;
    }
    draft.fill(content)?;
    fs::rename(&draft.path, target)?;
    draft.is_kept = true;
    Ok(())
}

/// Whether the file itself may still be written, as it may not on a full disk.
fn forbids_renaming(error: &io::Error) -> bool {
    use ErrorKind::{CrossesDevices, InvalidInput, PermissionDenied, ReadOnlyFilesystem, ResourceBusy, Unsupported};
    matches!(
        error.kind(),
        PermissionDenied | ReadOnlyFilesystem | ResourceBusy | CrossesDevices | InvalidInput | Unsupported
    )
}

fn in_place(target: &Path, content: &[u8]) -> io::Result<()> {
    let (mut file, mut old) = (File::options().read(true).write(true).open(target)?, Vec::new());
    file.read_to_end(&mut old)?;
    let mut backup = Temporary::new(folder_of(target), "old", true)
        .or_else(|_| Temporary::new(&std::env::temp_dir(), "old", true))?;
    backup.fill(&old)?;
    let mut overwrite = |content: &[u8]| {
        file.rewind()?;
        file.write_all(content)?;
        file.set_len(content.len() as u64)?;
        file.sync_all()
    };
    let Err(error) = overwrite(content) else { return Ok(()) };
    if overwrite(&old).is_ok() {
        return Err(error);
    }
    backup.is_kept = true;
    Err(io::Error::new(error.kind(), format!("{error}; its old content is in {}", backup.path.display())))
}

#[cfg(unix)]
fn has_other_links(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(unix)]
fn give_owner(file: &File, like: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let owner = |file: &Metadata| (file.uid(), file.gid());
    if owner(&file.metadata()?) == owner(like) { Ok(()) } else { fchown(file, Some(like.uid()), Some(like.gid())) }
}

/// Stable Rust cannot count a file's links elsewhere, nor set its owner, so there it is always written in place.
#[cfg(not(unix))]
fn has_other_links(_: &Metadata) -> bool {
    true
}

#[cfg(not(unix))]
fn give_owner(_: &File, _: &Metadata) -> io::Result<()> {
    Ok(())
}
