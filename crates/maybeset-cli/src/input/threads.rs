//! Work that the second core can do ahead of the first.

use std::io;
use std::sync::mpsc;
use std::thread;

/// The items of `next`, made on a thread of its own. An error is the last item.
pub fn ahead<T: Send + 'static, E: Send + 'static>(
    mut next: impl FnMut() -> Result<Option<T>, E> + Send + 'static,
) -> io::Result<impl Iterator<Item = Result<T, E>> + Send> {
    let (sender, receiver) = mpsc::sync_channel(2);
    let mut worker = Some(thread::Builder::new().spawn(move || {
        while let Some(item) = next().transpose() {
            let failed = item.is_err();
            if sender.send(item).is_err() || failed {
                break;
            }
        }
    })?);
    // A worker that died must not look like the end of the input.
    Ok(receiver.into_iter().chain(std::iter::from_fn(move || {
        worker.take()?.join().err().map(|panic| std::panic::resume_unwind(panic))
    })))
}
