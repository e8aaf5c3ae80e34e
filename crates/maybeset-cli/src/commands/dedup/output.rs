//! What checkpoints need to know of standard output.

use std::fs::File;
use std::io;

use crate::report::Outcome;

/// A pipe that has any room takes this many bytes without waiting: POSIX's `PIPE_BUF`.
pub const PIECE: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };

fn as_file() -> Option<File> {
    #[cfg(unix)]
    let output = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let output = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    let file = File::from(output.ok()?);
    file.metadata().ok()?.is_file().then_some(file)
}

/// Whether a write may have to wait for a reader.
pub fn has_a_reader() -> bool {
    as_file().is_none()
}

/// If the output is a file, a power cut must not keep the state and lose the lines.
pub fn sync() {
    if let Some(file) = as_file() {
        let _ = file.sync_data();
    }
}

/// Waits until a [`PIECE`] can be written at once. Whatever else is wrong, the write will report.
#[cfg(unix)]
pub fn wait_for_room() -> Outcome {
    use rustix::event::{PollFd, PollFlags, poll};

    let output = io::stdout();
    let mut watched = [PollFd::new(&output, PollFlags::OUT)];
    while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
    let is_a_pipe = || {
        let kind =
            rustix::fs::fstat(&output).map(|it| rustix::fs::FileType::from_raw_mode(it.st_mode));
        kind == Ok(rustix::fs::FileType::Fifo)
    };
    // Stopping before the next keys go in leaves a state that a signal can still save.
    if watched[0].revents().contains(PollFlags::ERR) && is_a_pipe() {
        return Err(crate::report::Failure::ClosedPipe);
    }
    Ok(())
}

/// Here a checkpoint waits until the reader has taken one piece.
#[cfg(not(unix))]
pub fn wait_for_room() -> Outcome {
    Ok(())
}
