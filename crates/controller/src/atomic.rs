//! Output files that appear whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

/// Makes the file at `path` from what `write` writes, or leaves everything as it was.
///
/// The bytes go to a draft in the same directory, which takes the name only when it is complete.
/// On Linux the draft has no name until then, so that even a killed process leaves nothing behind.
/// A symbolic link is followed and an earlier file keeps its permissions. A pipe, a device or
/// `/dev/stdout` cannot be replaced, and is written in place.
///
/// A nameless draft is not synced to the disk. That would guard only against a power cut, and on a
/// busy machine the wait is as long as a whole small synthesis.
pub fn write_atomically<T>(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let fill = |file: &File| {
        let mut writer = BufWriter::with_capacity(1 << 16, file);
        let result = write(&mut writer)?;
        writer.flush()?;
        Ok(result)
    };
    match Destination::of(path.as_ref())? {
        Destination::Stream(stream) => fill(&stream),
        Destination::File { path, permissions } => {
            let directory = directory_of(&path);
            let draft = Draft::create(directory)?;
            if let Some(permissions) = permissions {
                // File systems without permissions, such as FAT, refuse this and lose nothing.
                draft.file.set_permissions(permissions).ok();
            }
            let result = fill(&draft.file)?;
            draft.into_name(directory)?.persist(&path)?;
            Ok(result)
        }
    }
}

enum Destination {
    Stream(File),
    /// A regular file, with the permissions that it has if it exists.
    File {
        path: PathBuf,
        permissions: Option<Permissions>,
    },
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        // Asked first, since it reports a cycle of links, which the loop would follow for ever.
        let metadata = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            found => Some(found?),
        };
        let mut path = path.to_owned();
        loop {
            if let Some(stream) = open_descriptor(&path) {
                return stream.map(Self::Stream);
            }
            let Ok(target) = fs::read_link(&path) else { break };
            path = directory_of(&path).join(target);
        }
        match metadata {
            Some(metadata) if !metadata.is_file() => append_to(&path).map(Self::Stream),
            Some(metadata) if metadata.permissions().readonly() => {
                Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"))
            }
            _ => Ok(Self::File { path, permissions: metadata.map(|found| found.permissions()) }),
        }
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn append_to(path: &Path) -> io::Result<File> {
    File::options().append(true).open(path)
}

/// Opens `path` if it names a descriptor of this process, as `/dev/fd/1` does. A file behind one
/// belongs to the shell that redirected it, and must not be replaced.
#[cfg(unix)]
fn open_descriptor(path: &Path) -> Option<io::Result<File>> {
    use std::os::fd::AsFd;

    let descriptors = fs::canonicalize("/dev/fd").ok()?;
    if fs::canonicalize(directory_of(path)).ok()? != descriptors {
        return None;
    }
    // A duplicate shares its position with the original, so that later output follows ours.
    Some(match path.file_name()?.to_str() {
        Some("1") => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        Some("2") => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        _ => append_to(path),
    })
}

#[cfg(not(unix))]
fn open_descriptor(_: &Path) -> Option<io::Result<File>> {
    None
}

/// A file in the making, which vanishes when it is dropped.
struct Draft {
    file: File,
    name: Option<TempPath>,
}

impl Draft {
    fn create(directory: &Path) -> io::Result<Self> {
        if let Some(file) = unnamed::create(directory) {
            return Ok(Self { file, name: None });
        }
        Self::named(directory)
    }

    fn named(directory: &Path) -> io::Result<Self> {
        let (file, name) = with_spare_name(directory, |name| File::create_new(name))?;
        Ok(Self { file, name: Some(name) })
    }

    /// Closes the draft and gives its temporary name.
    fn into_name(self, directory: &Path) -> io::Result<TempPath> {
        match self.name {
            // The file system may be remote, and then only a sync reveals that it is full.
            Some(name) => self.file.sync_data().map(|()| name),
            None => Ok(with_spare_name(directory, |name| unnamed::link(&self.file, name))?.1),
        }
    }
}

/// Calls `create` with a name that is free in `directory`.
fn with_spare_name<T>(
    directory: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, TempPath)> {
    Ok(Builder::new().prefix(".modetarget-").make_in(directory, create)?.into_parts())
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    /// A file with no name, if the file system has such files and [`link`] can reach them.
    pub(super) fn create(directory: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(directory, flags, Mode::from(0o666)).ok()?.into();
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{ErrorKind, File, Path, io};

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_named_draft_vanishes_unless_it_is_kept() {
        let directory = tempfile::tempdir().unwrap();
        let (directory, path) = (directory.path(), directory.path().join("out"));
        drop(Draft::named(directory).unwrap());
        let mut draft = Draft::named(directory).unwrap();
        draft.file.write_all(b"whole").unwrap();
        draft.into_name(directory).unwrap().persist(&path).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"whole");
        assert_eq!(fs::read_dir(directory).unwrap().count(), 1);
    }
}
