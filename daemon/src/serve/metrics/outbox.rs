//! The metrics of mail and webhooks.

use prometheus::{IntCounter, Result};

use super::{Series, add_gauge};
use crate::serve::{Channels, EventHandle};

/// Adds the series of each channel that the daemon has.
pub(super) fn add(series: &Series, channels: &Channels, event: &EventHandle) -> Result<()> {
    let standings = event.outbox.standings();
    let mail = channels.mail.as_ref().map(|_| ("mail", standings.mail));
    let webhook = channels
        .webhook
        .as_ref()
        .map(|_| ("webhook", standings.webhook));
    for (channel, standing) in mail.into_iter().chain(webhook) {
        let opts = |name, help| series.opts(name, help).const_label("channel", channel);
        for (name, help, value) in [
            (
                "convene_outbox_pending",
                "Messages that are still to be sent.",
                standing.pending as u64,
            ),
            (
                "convene_outbox_refused",
                "Messages that were refused, and wait for the organiser.",
                standing.refused as u64,
            ),
            (
                "convene_outbox_failing",
                "Whether a message has failed, and is to be tried again.",
                standing.error.is_some().into(),
            ),
        ] {
            add_gauge(series.registry, opts(name, help), value)?;
        }
        for (outcome, count) in [
            ("sent", standing.sent),
            ("retried", standing.retries),
            ("failed", standing.failures),
        ] {
            let opts = opts("convene_deliveries_total", "Attempts to send a message.");
            let counter = IntCounter::with_opts(opts.const_label("outcome", outcome))?;
            counter.inc_by(count);
            series.registry.register(Box::new(counter))?;
        }
    }
    Ok(())
}
