//! What a path that is to be written leads to.

use std::ffi::OsString;
use std::format;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub enum Destination {
    /// A regular file, or none yet. Links have been followed.
    File {
        path: PathBuf,
        old: Option<Metadata>,
    },
    /// One of this process's descriptors, as `/dev/stdout` is. Whatever it is open on is written
    /// through it, and never replaced.
    Descriptor(u32),
    Pipe,
    Device,
}

impl Destination {
    /// Relative paths stay relative, since a directory above the working one may be closed to us.
    pub fn of(path: &Path) -> io::Result<Self> {
        const MOST_LINKS: usize = 40;
        // Unlike `canonicalize`, this also follows a link whose target does not exist yet.
        let mut end = path.to_path_buf();
        for _ in 0..MOST_LINKS {
            if let Some(number) = descriptor(&end) {
                return Ok(Self::Descriptor(number));
            }
            let Ok(target) = fs::read_link(&end) else { break };
            end.pop();
            end.push(target);
        }
        match fs::metadata(path) {
            Ok(old) if old.is_file() => Ok(Self::File { path: end, old: Some(old) }),
            Ok(old) if old.is_dir() => Err(ErrorKind::IsADirectory.into()),
            #[cfg(unix)]
            Ok(old) if std::os::unix::fs::FileTypeExt::is_fifo(&old.file_type()) => Ok(Self::Pipe),
            Ok(_) => Ok(Self::Device),
            Err(error) if error.kind() == ErrorKind::NotFound && ends_in_a_name(&end) => {
                Ok(Self::File { path: end, old: None })
            }
            Err(error) => Err(error),
        }
    }

    pub(super) fn open_stream(&self, path: &Path) -> io::Result<File> {
        #[cfg(unix)]
        use std::os::fd::AsFd;
        match self {
            #[cfg(unix)]
            Self::Descriptor(1) => {
                io::Write::flush(&mut io::stdout())?;
                io::stdout().as_fd().try_clone_to_owned().map(File::from)
            }
            #[cfg(unix)]
            Self::Descriptor(2) => io::stderr().as_fd().try_clone_to_owned().map(File::from),
            Self::Descriptor(_) => File::options().append(true).open(path),
            _ => File::options().write(true).open(path),
        }
    }
}

fn descriptor(path: &Path) -> Option<u32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let directory = fs::canonicalize(directory_of(path)).ok()?;
    let mut tables = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].into_iter();
    tables.any(|table| fs::canonicalize(table).is_ok_and(|it| it == directory)).then_some(number)
}

/// `Path` overlooks a final `/` or `/.`, and the system does not.
fn ends_in_a_name(path: &Path) -> bool {
    let whole = path.as_os_str().as_encoded_bytes();
    path.file_name().is_some_and(|name| whole.ends_with(name.as_encoded_bytes()))
}

pub fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The hidden file `.NAME.maybeset-SUFFIX` beside `path`. It has the name in it, so that a system
/// that ignores case finds one sibling for all spellings.
pub fn sibling(path: &Path, suffix: &str) -> PathBuf {
    const LONGEST_NAME: usize = 200;
    let name = path.file_name().unwrap_or_default();
    let mut sibling = OsString::from(".");
    if name.len() <= LONGEST_NAME {
        sibling.push(name);
    } else {
        let lower_case = name.to_string_lossy().to_lowercase();
        sibling.push(format!("{:016x}", xxhash_rust::xxh3::xxh3_64(lower_case.as_bytes())));
    }
    sibling.push(format!(".maybeset-{suffix}"));
    path.with_file_name(sibling)
}
