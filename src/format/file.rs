//! Writing files whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf, is_separator};

use crate::error::Error;
use crate::limits::Limit;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Replaces the file at `path` with what `write` writes, or else leaves it as it was.
///
/// Symbolic links are followed, and permissions are kept. Devices, pipes and the process's open
/// descriptors cannot be replaced, so they are written to.
pub(crate) fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let end = follow_links(path)?;
    #[cfg(unix)]
    if let End::Own(descriptor) = end {
        return buffered(duplicate(descriptor)?, write);
    }
    // Opening it also refuses a file that is protected from writing.
    let old = match OpenOptions::new().append(true).open(path) {
        Ok(file) => Some((file.metadata()?, file)),
        Err(cause) if cause.kind() == ErrorKind::NotFound => None,
        Err(cause) => return Err(cause),
    };
    let (target, permissions) = match (end, old) {
        (End::Name(target), None) => (target, None),
        (End::Name(target), Some((old, _))) if old.is_file() => (target, Some(old.permissions())),
        (_, Some((_, stream))) => return buffered(stream, write),
        (_, None) => return Err(ErrorKind::NotFound.into()),
    };
    replace(&target, |file| {
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        buffered(file, write)
    })
}

/// Finds, before the work, what would keep [`write_file`] from writing. It changes nothing.
pub(crate) fn check_writable(path: &Path) -> Result<(), Error> {
    let check = || {
        let old = match fs::metadata(path) {
            Ok(old) => Some(old),
            Err(cause) if cause.kind() == ErrorKind::NotFound => None,
            Err(cause) => return Err(cause),
        };
        if path.is_dir() || path.to_string_lossy().ends_with(is_separator) {
            return Err(io::Error::other("it is a folder"));
        }
        let end = follow_links(path).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => io::Error::other("its folder does not exist"),
            _ => cause,
        })?;
        match (end, old) {
            (End::Name(target), None) => tempfile::tempfile_in(directory_of(&target)).map(drop),
            (End::Name(target), Some(old)) if old.is_file() => {
                OpenOptions::new().append(true).open(&target)?;
                tempfile::tempfile_in(directory_of(&target)).map(drop)
            }
            // Opening a pipe would wait for its reader, and closing it would end the reading.
            (_, Some(_)) => Ok(()),
            (_, None) => Err(ErrorKind::NotFound.into()),
        }
    };
    check().map_err(|cause| unwritten(path, cause))
}

/// Whether two paths lead to one regular file. A terminal may well be both read and written.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        path.metadata().ok().map(|file| (file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    a.is_file() && identity(a) == identity(b)
}

/// Whether [`write_file`] would replace something other than an automaton or an empty file.
pub(crate) fn would_lose_data(path: &Path) -> Result<bool, Error> {
    /// How automata begin, without the white space.
    const HEADERS: [&str; 4] = [
        "MONADFAnumberofvariables:",
        "MONAGTAnumberofvariables:",
        r#"{"format":"mso-automaton""#,
        r#"{"format":"mso-tree-automaton""#,
    ];
    let check = || {
        if !path.is_file() || matches!(follow_links(path)?, End::Own(_)) {
            return Ok(false);
        }
        let mut start = Vec::new();
        File::open(path)?.take(256).read_to_end(&mut start)?;
        let start = String::from_utf8_lossy(&start);
        let packed = String::from_iter(super::detect::beginning(&start).split_whitespace());
        Ok(!start.is_empty() && !HEADERS.iter().any(|header| packed.starts_with(header)))
    };
    check().map_err(|cause| unwritten(path, cause))
}

/// Why a file was not written: a limit that `cause` wraps, or a fault of the file.
pub(crate) fn unwritten(path: &Path, cause: io::Error) -> Error {
    match cause.downcast::<Limit>() {
        Ok(limit) => {
            Error::from(limit).with_help(format!("`{}` was being written", path.display()))
        }
        Err(cause) => Error::input(format!("cannot write `{}`: {cause}", path.display())),
    }
}

/// Opened anew, a redirected output would get a second offset, and be overwritten later.
#[cfg(unix)]
fn duplicate(descriptor: i32) -> io::Result<File> {
    io::stdout().flush()?;
    // SAFETY: the number is not -1, and is only borrowed for a call that fails if it is not open.
    #[expect(unsafe_code)]
    let borrowed = unsafe { std::os::fd::BorrowedFd::borrow_raw(descriptor) };
    Ok(borrowed.try_clone_to_owned()?.into())
}

fn buffered(
    sink: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    write(&mut out)?;
    out.flush()
}

/// Where the links at a path lead.
enum End {
    /// A name in a folder, whether or not a file is there.
    Name(PathBuf),
    /// A descriptor of this process, which is not negative.
    Own(i32),
    /// Anything else that the kernel shows as a file.
    Kernel,
}

fn follow_links(path: &Path) -> io::Result<End> {
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        let directory = directory_of(&path).canonicalize()?;
        if directory.starts_with("/proc") || directory == Path::new("/dev/fd") {
            let is_own = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
                .iter()
                .any(|own| fs::canonicalize(own).is_ok_and(|own| own == directory));
            let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
            return Ok(number.filter(|&it| is_own && it >= 0).map_or(End::Kernel, End::Own));
        }
        match fs::read_link(&path) {
            Ok(next) => path = directory.join(next),
            Err(_) => return Ok(End::Name(path)),
        }
    }
    Err(io::Error::other("too many symbolic links"))
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Fills a new file beside `target`, and renames it to that.
fn replace(target: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let directory = directory_of(target);
    let mut names = tempfile::Builder::new();
    names.prefix(".mso");
    #[cfg(target_os = "linux")]
    if let Some(file) = unnamed::create(directory) {
        fill(&file)?;
        let named = names.make_in(directory, |name| unnamed::link(&file, name))?;
        return Ok(named.persist(target)?);
    }
    let named = names.make_in(directory, |name| File::create_new(name))?;
    fill(named.as_file())?;
    named.persist(target)?;
    Ok(())
}

/// A file that has no name until it is complete leaves nothing behind if the process is killed.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    /// `None` if the system cannot make such a file there, or could not name it later.
    pub(super) fn create(directory: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(directory, flags, Mode::from_raw_mode(0o666)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// So a process that is killed meanwhile leaves nothing.
    #[cfg(target_os = "linux")]
    #[test]
    fn a_file_has_no_name_while_it_is_written() {
        let directory = tempfile::tempdir().unwrap();
        let names = || fs::read_dir(directory.path()).unwrap().count();
        let written = write_file(&directory.path().join("out"), |out| {
            out.write_all(&[b'x'; 1 << 17])?;
            assert_eq!(names(), 0);
            Ok(())
        });
        assert!(written.is_ok() && names() == 1);
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("out");
        fs::write(&path, "old").unwrap();
        let written = write_file(&path, |out| {
            out.write_all(&[b'x'; 1 << 17])?;
            Err(ErrorKind::StorageFull.into())
        });
        assert_eq!(written.unwrap_err().kind(), ErrorKind::StorageFull);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
    }
}
