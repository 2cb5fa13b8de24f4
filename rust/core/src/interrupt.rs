//! Stopping a long computation from outside, as Ctrl-C does.
//!
//! Kernels report their work to `poll`, which now and then asks the caller whether to go on. If
//! not, the stack unwinds to [`interruptible`]. A returned error would not do: a search passes over
//! the fits that fail, and would take an interruption for one of them.
//!
//! Outside [`interruptible`] nothing ever unwinds, so a program built to abort on a panic is safe.

use crate::{Error, Result};
use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The time between two questions to the caller.
pub(crate) const INTERVAL: Duration = Duration::from_millis(50);
/// Fewer operations than this are not counted, so that a short kernel pays only a comparison.
const NEGLIGIBLE: usize = 2_000;
/// The operations between two looks at the clock.
const BETWEEN_LOOKS: usize = 500_000;

/// How a thread learns that it must stop.
#[derive(Clone)]
enum Watch {
    /// By asking, if it has not done so since this time.
    Ask(fn() -> Result<()>, Option<Instant>),
    /// From the thread that it helps.
    Follow(Arc<AtomicBool>),
}

/// What an interrupted thread unwinds with.
struct Stopped(Error);

thread_local! {
    static OPERATIONS: Cell<usize> = const { Cell::new(0) };
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

/// Runs `work`, and calls `check` on this thread about every 50 ms until it is done.
///
/// ```
/// use fccm_core::{Error, arma::Arma, interrupt::interruptible};
///
/// let long = || Arma::new(&[1e-4; 2000], &[]).simulate(10_000_000, 1);
/// assert_eq!(interruptible(|| Err(Error::Interrupted), long), Err(Error::Interrupted));
/// ```
///
/// # Errors
/// Those of `work`, or the first of `check`, which stops the work on all its threads.
pub fn interruptible<T>(check: fn() -> Result<()>, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = WATCH.replace(Some(Watch::Ask(check, None)));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    WATCH.set(outer);
    outcome.unwrap_or_else(|payload| match payload.downcast::<Stopped>() {
        Ok(stopped) => Err(stopped.0),
        Err(panic) => resume_unwind(panic),
    })
}

/// Whether this thread's work can be interrupted.
pub(crate) fn is_watched() -> bool {
    WATCH.with_borrow(Option::is_some)
}

/// Makes a new thread stop once this flag is raised.
pub(crate) fn follow(stopped: Arc<AtomicBool>) {
    WATCH.set(Some(Watch::Follow(stopped)));
}

/// A point at which to stop, beside roughly this many operations. A loop whose steps are each
/// too small to count reports them together.
#[inline(always)]
pub(crate) fn poll(operations: usize) {
    if operations >= NEGLIGIBLE {
        count(operations);
    }
}

#[cold]
#[inline(never)]
fn count(operations: usize) {
    let total = OPERATIONS.get().saturating_add(operations);
    if total < BETWEEN_LOOKS {
        OPERATIONS.set(total);
    } else {
        OPERATIONS.set(0);
        stop_if_asked();
    }
}

/// A point at which to stop, however little was done.
pub(crate) fn stop_if_asked() {
    // The watch is copied out, since `check` may itself call into this crate.
    let answer = match WATCH.with_borrow(Option::clone) {
        Some(Watch::Follow(stopped)) if stopped.load(Relaxed) => Err(Error::Interrupted),
        Some(Watch::Ask(check, asked)) if asked.is_none_or(|at| at.elapsed() >= INTERVAL) => {
            // The first look only starts the clock, so that a short call never asks.
            let answer = if asked.is_some() { check() } else { Ok(()) };
            WATCH.set(Some(Watch::Ask(check, Some(Instant::now()))));
            answer
        }
        _ => Ok(()),
    };
    if let Err(error) = answer {
        resume_unwind(Box::new(Stopped(error)));
    }
}

/// These times in stretches, with a point at which to stop before each.
#[inline(always)]
pub(crate) fn stretches(
    times: Range<usize>,
    operations_each: usize,
) -> impl DoubleEndedIterator<Item = Range<usize>> {
    // A stretch has 2^`bits` times, and so about as many operations as go between two looks.
    let bits = BETWEEN_LOOKS.ilog2().saturating_sub(operations_each.max(1).ilog2());
    (0..(times.len() + (1 << bits) - 1) >> bits).map(
        #[inline(always)]
        move |number| {
            let start = times.start + (number << bits);
            let stretch = start..times.end.min(start + (1 << bits));
            poll(stretch.len() * operations_each);
            stretch
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parallel::{self, Control};

    fn for_ever() {
        loop {
            poll(BETWEEN_LOOKS);
        }
    }

    #[test]
    fn the_checks_error_ends_the_work_on_every_thread() {
        let refusal = || Err(Error::Invalid("enough".into()));
        let caller = std::thread::current().id();
        for caller_works in [true, false] {
            let both_started = std::sync::Barrier::new(2);
            let task = |_: usize| {
                both_started.wait();
                if caller_works || std::thread::current().id() != caller {
                    for_ever();
                }
            };
            let work = || parallel::map(2, 1e9, Control::with_threads(2), || task);
            assert_eq!(interruptible(refusal, work).err(), refusal().err());
            assert!(!is_watched());
        }
    }
}
