//! Work that other cores do ahead of the one that asks the filter.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::{io, thread};

/// The items of `next`, made on a thread of its own. An error is the last item.
pub fn ahead<T: Send + 'static, E: Send + 'static>(
    next: impl FnMut() -> Result<Option<T>, E> + Send + 'static,
) -> io::Result<impl Iterator<Item = Result<T, E>> + Send> {
    in_order(1, next, |item| item)
}

/// As [`ahead`], but `workers` threads take turns at `next`, and then `finish` their items side by
/// side. They are never more than `workers + 2` items ahead, which bounds the memory.
pub fn in_order<T: 'static, U: Send + 'static, E: Send + 'static>(
    workers: usize,
    next: impl FnMut() -> Result<Option<T>, E> + Send + 'static,
    finish: impl Fn(T) -> U + Send + Sync + 'static,
) -> io::Result<impl Iterator<Item = Result<U, E>> + Send> {
    let (queue, promises) = mpsc::sync_channel(workers + 1);
    let work = Work { next: Mutex::new(Some(Box::new(next))), finish: Box::new(finish), queue };
    Arc::new(work).start(workers)?;
    // A worker that died must not look like the end of the input.
    Ok(promises.into_iter().map_while(|promise| promise.recv().expect("a worker has panicked")))
}

type Next<T, E> = Box<dyn FnMut() -> Result<Option<T>, E> + Send>;
/// Delivers one item when it is finished, or `None` for the end.
type Promise<U, E> = Receiver<Option<Result<U, E>>>;

struct Work<T, U, E> {
    /// `None` once it has ended or failed.
    next: Mutex<Option<Next<T, E>>>,
    finish: Box<dyn Fn(T) -> U + Send + Sync>,
    /// It is filled under the lock of `next`, and so in the order of the items.
    queue: SyncSender<Promise<U, E>>,
}

impl<T: 'static, U: Send + 'static, E: Send + 'static> Work<T, U, E> {
    /// Each worker starts another after its first item, so that a small input pays for few.
    fn start(self: Arc<Self>, workers: usize) -> io::Result<()> {
        let run = move || {
            if self.do_one().is_some() && workers > 1 {
                // If the system has no more threads, those that run do all the work.
                _ = Arc::clone(&self).start(workers - 1);
            }
            while self.do_one().is_some() {}
        };
        thread::Builder::new().spawn(run).map(drop)
    }

    /// `None` if there is nothing to do, or nobody to do it for.
    fn do_one(&self) -> Option<()> {
        let (sender, promise) = mpsc::sync_channel(1);
        let mut turn = self.next.lock().ok()?;
        let next = turn.as_mut()?;
        self.queue.send(promise).ok()?;
        let item = next().transpose();
        if !matches!(item, Some(Ok(_))) {
            *turn = None;
        }
        drop(turn);
        sender.send(item.map(|item| item.map(&self.finish))).ok()
    }
}
