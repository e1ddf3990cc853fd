//! What the targets share.

use borrowfuzz_syntax::STACK_BYTES;

/// Runs `work` on as large a stack as the `borrowfuzz` binary gives its threads.
pub fn on_full_stack(work: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
        builder.spawn_scoped(scope, work).expect("a thread starts");
    });
}
