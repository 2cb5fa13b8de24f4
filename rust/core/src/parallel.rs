//! Sharing numbered tasks among threads.
//!
//! Threads live for one call. A standing pool would save about 30 µs a call, but it would not
//! survive a `fork`, and calls too small to repay a thread start none.

use crate::{Error, Result, interrupt};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, mpsc};
use std::time::Instant;

/// The environment variable that sets the default number of threads.
pub const THREADS_VARIABLE: &str = "FCCM_THREADS";

/// Estimated work, in nanoseconds, that repays starting a thread.
const WORK_PER_THREAD: f64 = 150_000.0;
const MAX_THREADS: usize = 1024;

/// [`THREADS_VARIABLE`] if it holds a positive number, else the cores available. Read once.
pub fn default_threads() -> usize {
    static THREADS: OnceLock<usize> = OnceLock::new();
    *THREADS.get_or_init(|| {
        let asked = std::env::var(THREADS_VARIABLE).ok().and_then(|text| text.trim().parse().ok());
        asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    })
}

/// How a long call uses the machine and reports to its caller.
#[derive(Default)]
pub struct Control<'a> {
    /// The most threads to use; `None` means [`default_threads`].
    pub threads: Option<usize>,
    /// Called on the calling thread every 50 ms with the fraction done; `false` stops the call.
    pub monitor: Option<&'a mut dyn FnMut(f64) -> bool>,
}

impl Control<'_> {
    /// At most `threads` threads, and no monitor.
    pub fn with_threads(threads: usize) -> Self {
        Self { threads: Some(threads), monitor: None }
    }

    /// The same threads and monitor, lent to one step of a longer call.
    pub fn reborrow(&mut self) -> Control<'_> {
        let monitor = self.monitor.as_mut().map(|monitor| &mut **monitor as _);
        Control { threads: self.threads, monitor }
    }
}

/// The queue from which each thread of [`share`] takes task numbers.
pub(crate) struct Tasks<'a, 'm> {
    next: &'a AtomicUsize,
    stopped: &'a AtomicBool,
    total: usize,
    monitor: Option<(&'m mut dyn FnMut(f64) -> bool, Instant)>,
}

impl Iterator for Tasks<'_, '_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        interrupt::stop_if_asked();
        let task = self.next.fetch_add(1, Relaxed);
        if let Some((monitor, last)) = &mut self.monitor
            && last.elapsed() >= interrupt::INTERVAL
        {
            *last = Instant::now();
            if !monitor(task.min(self.total) as f64 / self.total as f64) {
                self.stopped.store(true, Relaxed);
            }
        }
        (task < self.total && !self.stopped.load(Relaxed)).then_some(task)
    }
}

/// Raises its flag if the calling thread unwinds, so that the helpers stop too.
struct StopOnUnwind<'a>(&'a AtomicBool);

impl Drop for StopOnUnwind<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(true, Relaxed);
        }
    }
}

/// Runs `worker` on the calling thread and on as many more as `nanoseconds` of work repay,
/// until tasks `0..total` are taken, and returns what each thread made.
pub(crate) fn share<T: Send>(
    total: usize,
    nanoseconds: f64,
    control: Control<'_>,
    worker: impl Fn(Tasks<'_, '_>) -> T + Sync,
) -> Result<Vec<T>> {
    let useful = total.min((nanoseconds / WORK_PER_THREAD) as usize).min(MAX_THREADS);
    let threads = useful.min(control.threads.unwrap_or_else(default_threads));
    let (next, stopped) = (&AtomicUsize::new(0), &Arc::new(AtomicBool::new(false)));
    let is_watched = interrupt::is_watched();
    // Nothing is ever sent: the channel closes when the last helper lets go of its end.
    let (busy, helpers_done) = mpsc::channel::<()>();
    let helper = &|_busy: mpsc::Sender<()>| {
        if is_watched {
            interrupt::follow(stopped.clone());
        }
        worker(Tasks { next, stopped, total, monitor: None })
    };
    let results = std::thread::scope(|scope| {
        let _guard = StopOnUnwind(stopped);
        // A thread that the system refuses leaves its tasks to the others.
        let start = |busy| std::thread::Builder::new().spawn_scoped(scope, move || helper(busy));
        let helpers: Vec<_> =
            std::iter::repeat_n(busy, threads.saturating_sub(1)).flat_map(start).collect();
        let monitor = control.monitor.map(|monitor| (monitor, Instant::now()));
        let mut results = vec![worker(Tasks { next, stopped, total, monitor })];
        while helpers_done.recv_timeout(interrupt::INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout)
        {
            interrupt::stop_if_asked();
        }
        for handle in helpers {
            results.push(handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    if stopped.load(Relaxed) { Err(Error::Interrupted) } else { Ok(results) }
}

/// The results of tasks `0..total` in order. `prepare` builds each thread's task runner, which
/// owns that thread's scratch space.
pub(crate) fn map<T: Send, F: FnMut(usize) -> T>(
    total: usize,
    nanoseconds: f64,
    control: Control<'_>,
    prepare: impl Fn() -> F + Sync,
) -> Result<Vec<T>> {
    let parts = share(total, nanoseconds, control, |tasks| {
        let mut run = prepare();
        tasks.map(|task| (task, run(task))).collect::<Vec<_>>()
    })?;
    let mut numbered: Vec<_> = parts.into_iter().flatten().collect();
    numbered.sort_by_key(|&(task, _)| task);
    Ok(numbered.into_iter().map(|(_, result)| result).collect())
}
