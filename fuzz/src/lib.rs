//! What the targets share.

use std::sync::LazyLock;

use borrowfuzz_syntax::STACK_BYTES;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Runs `work` on as large a stack as the `borrowfuzz` binary gives its threads.
pub fn on_full_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static WORKER: LazyLock<ThreadPool> = LazyLock::new(|| {
        ThreadPoolBuilder::new()
            .num_threads(1)
            .stack_size(STACK_BYTES)
            .build()
            .expect("a thread starts")
    });
    WORKER.install(work)
}
