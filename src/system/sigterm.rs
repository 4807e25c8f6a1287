//! Keeping SIGTERM from METIS, which takes it for its own errors and then gives our handler back for one use only.
//!
//! Other threads are started with it held, so that it can only reach the main one.

/// The signal waits until the work is done, and then finds the handler that there was before. Threads that the work
/// starts never get it.
pub fn holding_sigterm<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: all three are plain data, which the calls fill in before they are read.
    let (mask, handler) = unsafe {
        let (mut held, mut mask, mut handler) = (std::mem::zeroed(), std::mem::zeroed(), std::mem::zeroed());
        libc::sigemptyset(&raw mut held);
        libc::sigaddset(&raw mut held, libc::SIGTERM);
        libc::pthread_sigmask(libc::SIG_BLOCK, &raw const held, &raw mut mask);
        libc::sigaction(libc::SIGTERM, std::ptr::null(), &raw mut handler);
        (mask, handler)
    };
    let outcome = work();
    // SAFETY: both are what the system gave above.
    unsafe {
        libc::sigaction(libc::SIGTERM, &raw const handler, std::ptr::null_mut());
        libc::pthread_sigmask(libc::SIG_SETMASK, &raw const mask, std::ptr::null_mut());
    }
    outcome
}
