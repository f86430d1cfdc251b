//! Ctrl-C, SIGTERM and SIGHUP: the first stops the work, so that the best so far is printed.

use std::sync::OnceLock;

use pmbound::CancelToken;

use crate::{console, exit::Exit};

static TOKEN: OnceLock<CancelToken> = OnceLock::new();

/// The token that a signal cancels. Until the first call, while there is nothing to print yet,
/// a signal ends the process as usual.
pub fn token() -> &'static CancelToken {
    TOKEN.get_or_init(|| {
        let token = CancelToken::new();
        let shared = token.clone();
        let installed = on_signal(move || {
            if shared.is_cancelled() {
                std::process::exit(Exit::Interrupted as i32);
            }
            shared.cancel();
        });
        if let Err(error) = installed {
            console::say("note", format_args!("Ctrl-C will not print the best so far: {error}"));
        }
        token
    })
}

pub fn is_cancelled() -> bool {
    TOKEN.get().is_some_and(CancelToken::is_cancelled)
}

#[cfg(unix)]
fn on_signal(handle: impl Fn() + Send + 'static) -> anyhow::Result<()> {
    use std::time::{Duration, Instant};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    /// `timeout`, and a shell that hangs up, signal both the process and its group. Within this
    /// time, such a signal repeats the first request and does not ask for more.
    const ECHO: Duration = Duration::from_secs(1);

    let wanted = [SIGINT, SIGTERM].into_iter().chain((!ignores_hangup()).then_some(SIGHUP));
    let mut signals = signal_hook::iterator::Signals::new(wanted)?;
    std::thread::Builder::new().spawn(move || {
        let mut first = None;
        for signal in signals.forever() {
            if signal == SIGINT || first.is_none_or(|first: Instant| first.elapsed() > ECHO) {
                handle();
            }
            first.get_or_insert_with(Instant::now);
        }
    })?;
    Ok(())
}

/// Whether the process was started to outlive its terminal, as by `nohup`. Where the system does
/// not say, that is assumed if the output goes elsewhere, which `nohup` sees to.
#[cfg(unix)]
fn ignores_hangup() -> bool {
    use std::io::IsTerminal;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    mask.map_or(!std::io::stdout().is_terminal(), |mask| {
        mask >> (signal_hook::consts::SIGHUP - 1) & 1 == 1
    })
}

#[cfg(not(unix))]
fn on_signal(handle: impl Fn() + Send + 'static) -> anyhow::Result<()> {
    Ok(ctrlc::set_handler(handle)?)
}
