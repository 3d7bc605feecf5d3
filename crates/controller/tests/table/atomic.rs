//! Output files appear whole or not at all.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use modetarget_controller::write_atomically;
use tempfile::tempdir;

fn put(path: impl AsRef<Path>, text: &str) -> io::Result<()> {
    write_atomically(path, |out| out.write_all(text.as_bytes()))
}

fn files_in(directory: impl AsRef<Path>) -> usize {
    fs::read_dir(directory).unwrap().count()
}

#[test]
fn a_failed_write_leaves_everything_as_it_was() {
    let directory = tempdir().unwrap();
    let (old, new) = (directory.path().join("old"), directory.path().join("new"));
    put(&old, "earlier").unwrap();
    for path in [&old, &new] {
        let result: io::Result<()> = write_atomically(path, |out| {
            out.write_all(&[0; 1 << 17])?;
            Err(ErrorKind::StorageFull.into())
        });
        assert_eq!(result.unwrap_err().kind(), ErrorKind::StorageFull);
    }
    assert!(put(directory.path(), "a directory").is_err());
    assert!(put(new.join("below"), "no such directory").is_err());
    assert_eq!(fs::read_to_string(&old).unwrap(), "earlier");
    assert_eq!(files_in(&directory), 1);
}

/// What the directory holds during the write is what a kill would leave.
#[cfg(target_os = "linux")]
#[test]
fn a_write_in_progress_cannot_be_seen() {
    use rustix::fs::{Mode, OFlags, open};

    let directory = tempdir().unwrap();
    let unnamed = open(directory.path(), OFlags::TMPFILE | OFlags::WRONLY, Mode::RUSR).is_ok();
    let path = directory.path().join("out");
    put(&path, "earlier").unwrap();
    write_atomically(&path, |out| {
        out.write_all(b"later")?;
        out.flush()?;
        assert_eq!(fs::read_to_string(&path)?, "earlier");
        assert_eq!(files_in(&directory), if unnamed { 1 } else { 2 });
        Ok(())
    })
    .unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "later");
}

#[cfg(unix)]
mod unix {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn permissions_are_the_usual_ones_or_the_earlier_ones() {
        let directory = tempdir().unwrap();
        let (ours, usual) = (directory.path().join("ours"), directory.path().join("usual"));
        let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        fs::write(&usual, "").unwrap();
        put(&ours, "first").unwrap();
        assert_eq!(mode(&ours), mode(&usual));

        fs::set_permissions(&ours, PermissionsExt::from_mode(0o640)).unwrap();
        put(&ours, "second").unwrap();
        assert_eq!(mode(&ours), 0o640);

        fs::set_permissions(&ours, PermissionsExt::from_mode(0o440)).unwrap();
        assert_eq!(put(&ours, "third").unwrap_err().kind(), ErrorKind::PermissionDenied);
    }

    #[test]
    fn links_are_followed_even_to_a_file_that_does_not_exist_yet() {
        let directory = tempdir().unwrap();
        let [link, target, cycle] =
            ["link", "target", "cycle"].map(|name| directory.path().join(name));
        symlink("target", &link).unwrap();
        for text in ["first", "second"] {
            put(&link, text).unwrap();
            assert!(link.is_symlink());
            assert_eq!(fs::read_to_string(&target).unwrap(), text);
        }
        symlink("cycle", &cycle).unwrap();
        assert!(put(&cycle, "").is_err());
    }

    #[test]
    fn a_named_pipe_is_written_in_place() {
        let directory = tempdir().unwrap();
        let pipe = directory.path().join("pipe");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        std::thread::scope(|scope| {
            scope.spawn(|| put(&pipe, "through").unwrap());
            assert_eq!(fs::read_to_string(&pipe).unwrap(), "through");
        });
        assert!(!pipe.is_file());
    }

    #[test]
    fn a_redirected_descriptor_keeps_what_it_holds() {
        let directory = tempdir().unwrap();
        let log = directory.path().join("log");
        fs::write(&log, "before ").unwrap();
        let open = fs::File::options().append(true).open(&log).unwrap();
        put(format!("/dev/fd/{}", open.as_raw_fd()), "after").unwrap();
        assert_eq!(fs::read_to_string(&log).unwrap(), "before after");
    }
}
