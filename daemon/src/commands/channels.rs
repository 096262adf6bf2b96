//! The options of `run` for mail and webhooks.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use clap::Args;
use lettre::message::Mailbox;

use crate::failure::Failure;
use crate::serve::{Channels, Endpoint, MailConfig, Server};

const PASSWORD_VARIABLE: &str = "CONVENE_SMTP_PASSWORD";

// URLs are parsed later, because clap would print an invalid one with any secret in it.
#[derive(Args, Debug)]
#[command(next_help_heading = "Mail and webhooks")]
pub(super) struct ChannelArgs {
    /// The mail server: `smtps://USER@HOST`, or `smtp://USER@HOST:587` for STARTTLS
    #[arg(
        long,
        env = "CONVENE_SMTP",
        hide_env_values = true,
        value_name = "URL",
        requires = "mail_from"
    )]
    smtp: Option<String>,
    /// A file that holds its password [default: the variable `CONVENE_SMTP_PASSWORD`]
    #[arg(
        long,
        env = "CONVENE_SMTP_PASSWORD_FILE",
        value_name = "FILE",
        requires = "smtp"
    )]
    smtp_password_file: Option<PathBuf>,
    /// The sender, such as `Forum <forum@example.org>`
    #[arg(
        long,
        env = "CONVENE_MAIL_FROM",
        value_name = "ADDRESS",
        requires = "smtp"
    )]
    mail_from: Option<Mailbox>,
    /// How long a version waits for another, so that both make one message
    #[arg(
        long,
        env = "CONVENE_MAIL_DELAY",
        value_name = "SECONDS",
        default_value_t = 15
    )]
    mail_delay: u16,
    /// Where to post each version, waiting draft and invalid edit
    #[arg(
        long,
        env = "CONVENE_WEBHOOK",
        hide_env_values = true,
        value_name = "URL",
        requires = "webhook_secret_file"
    )]
    webhook: Option<String>,
    /// A file that holds the key which signs those posts, in base64
    #[arg(
        long,
        env = "CONVENE_WEBHOOK_SECRET_FILE",
        value_name = "FILE",
        requires = "webhook"
    )]
    webhook_secret_file: Option<PathBuf>,
}

impl ChannelArgs {
    /// The channels, with personal links that begin with `links`.
    pub(super) fn channels(&self, links: String, is_rehearsal: bool) -> Result<Channels, Failure> {
        let mail = self
            .smtp
            .as_ref()
            .zip(self.mail_from.clone())
            .map(|(url, from)| {
                let password = self.smtp_password_file.as_deref().map(secret).transpose()?;
                let password = password
                    .or_else(|| env::var(PASSWORD_VARIABLE).ok().filter(|it| !it.is_empty()));
                Ok(MailConfig {
                    server: Server::new(url, password).map_err(Failure::usage)?,
                    from,
                    links,
                    delay: Duration::from_secs(self.mail_delay.into()),
                })
            });
        let webhook = self.webhook.as_ref().zip(self.webhook_secret_file.as_ref());
        let webhook = webhook
            .map(|(url, file)| Endpoint::new(url, secret(file)?.trim()).map_err(Failure::usage));
        Ok(Channels {
            mail: mail.transpose()?,
            webhook: webhook.transpose()?,
            is_rehearsal,
        })
    }
}

/// The first line of a file.
fn secret(path: &Path) -> Result<String, Failure> {
    let text = fs::read_to_string(path);
    let text =
        text.map_err(|why| Failure::usage(format_args!("cannot read {}: {why}", path.display())))?;
    let line = text
        .trim_start_matches('\u{feff}')
        .lines()
        .next()
        .filter(|it| !it.is_empty());
    let empty = || {
        Failure::usage(format_args!(
            "the first line of {} is empty",
            path.display()
        ))
    };
    line.map(str::to_owned).ok_or_else(empty)
}
