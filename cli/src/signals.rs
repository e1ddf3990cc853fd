use std::io;

use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio_util::sync::CancellationToken;

/// A token that Ctrl-C or SIGTERM cancels, in place of ending the process.
pub(crate) fn stop_token() -> io::Result<CancellationToken> {
    let token: CancellationToken = CancellationToken::new();
    for kind in [SignalKind::interrupt(), SignalKind::terminate()] {
        let mut signals: Signal = signal(kind)?;
        let token: CancellationToken = token.clone();
        tokio::spawn(async move {
            signals.recv().await;
            token.cancel();
        });
    }
    Ok(token)
}

/// Gives `work` up on Ctrl-C or SIGTERM. Unlike dying of the signal, that ends its processes and
/// removes its files.
pub(crate) async fn unless_stopped<T>(work: impl Future<Output = T>) -> anyhow::Result<T> {
    stop_token()?.run_until_cancelled(work).await.ok_or_else(|| anyhow::anyhow!("interrupted"))
}
