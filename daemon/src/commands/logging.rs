//! The log, which goes to standard error.

use std::io::{self, IsTerminal};

use clap::{Args, ValueEnum};
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

#[derive(Args, Debug)]
pub(super) struct LogArgs {
    /// How to write the log
    #[arg(
        long,
        env = "CONVENE_LOG_FORMAT",
        value_name = "FORMAT",
        default_value = "text"
    )]
    log_format: LogFormat,
    /// How much to log: off, error, warn, info or debug
    #[arg(
        long,
        env = "CONVENE_LOG_LEVEL",
        value_name = "LEVEL",
        default_value = "info"
    )]
    log_level: LevelFilter,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

impl LogArgs {
    pub(super) fn install(&self) {
        // Only this crate logs, because warp logs request paths, which can contain an attendee's
        // token.
        let only_ours = Targets::new().with_target(env!("CARGO_CRATE_NAME"), self.log_level);
        let layer = tracing_subscriber::fmt::layer()
            .with_writer(io::stderr)
            .with_target(false)
            // A failure to write the log would be reported to standard error too, which would
            // panic.
            .log_internal_errors(false);
        let layer = match self.log_format {
            LogFormat::Text => {
                let wants_colour = std::env::var_os("NO_COLOR").is_none();
                layer
                    .with_ansi(wants_colour && io::stderr().is_terminal())
                    .boxed()
            }
            LogFormat::Json => layer.json().flatten_event(true).boxed(),
        };
        tracing_subscriber::registry()
            .with(layer)
            .with(only_ours)
            .init();
        std::panic::set_hook(Box::new(|panic| tracing::error!("{panic}")));
    }
}
