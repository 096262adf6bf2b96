//! SMTP connections, which distinguish a failure of the server from a failure of one message.

use std::time::Duration;

use lettre::Message;
use lettre::transport::smtp::Error;
use lettre::transport::smtp::authentication::{Credentials, Mechanism};
use lettre::transport::smtp::client::{SmtpConnection, TlsParameters};
use lettre::transport::smtp::commands::{Data, Mail, Rcpt, Rset};
use lettre::transport::smtp::extension::{ClientId, Extension, MailParameter};
use percent_encoding::percent_decode_str;
use url::Url;

use crate::remote;

/// How long the server may take over one step.
const TIMEOUT: Duration = Duration::from_secs(20);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Security {
    /// TLS from the first byte.
    Implicit,
    StartTls,
    /// STARTTLS if that works, which is enough on loopback.
    Opportunistic,
}

/// A mail server. It has no `Debug`, so that its password cannot slip into a log.
pub(crate) struct Server {
    host: String,
    port: u16,
    security: Security,
    tls: TlsParameters,
    credentials: Option<Credentials>,
    pub(crate) is_local: bool,
}

/// Why a message was not sent.
pub(super) enum SendError {
    /// The server is accepting no mail at the moment, and has not seen this message.
    Server(String),
    /// The server asks for this message to be tried later.
    Deferred(String),
    /// The connection broke, so the message may or may not have been delivered.
    Interrupted(String),
    /// The server has refused this message permanently.
    Refused(String),
}

impl Server {
    /// Parses `--smtp`. No error message quotes `url`, because it may contain a password by
    /// mistake.
    pub(crate) fn new(url: &str, password: Option<String>) -> Result<Self, String> {
        const FORM: &str = "--smtp needs an address such as smtps://USER@mail.example.org, or \
                            smtp://USER@mail.example.org:587 for STARTTLS";
        let url = Url::parse(url).map_err(|_| FORM)?;
        if url.password().is_some() {
            return Err("other users can see a password in --smtp: give it with \
                        --smtp-password-file or CONVENE_SMTP_PASSWORD"
                .into());
        }
        let is_local = remote::is_loopback(&url);
        let (security, usual_port) = match (url.scheme(), url.query()) {
            ("smtps", None) => (Security::Implicit, 465),
            ("smtp", None) if is_local => (Security::Opportunistic, 25),
            ("smtp", None | Some("tls=required")) => (Security::StartTls, 587),
            _ => return Err(FORM.into()),
        };
        let host = url.host_str().filter(|it| !it.is_empty()).ok_or(FORM)?;
        let host = host.trim_matches(['[', ']']).to_owned();
        let user = percent_decode_str(url.username()).decode_utf8_lossy();
        let credentials = match (user.is_empty(), password) {
            (true, None) => None,
            (false, Some(password)) => Some(Credentials::new(user.into(), password)),
            (true, Some(_)) => {
                return Err("a password needs a user: write --smtp as smtps://USER@HOST".into());
            }
            (false, None) => {
                return Err(
                    "the user in --smtp needs --smtp-password-file or CONVENE_SMTP_PASSWORD".into(),
                );
            }
        };
        Ok(Self {
            tls: TlsParameters::new(host.clone()).map_err(|why| format!("--smtp: {why}"))?,
            port: url.port().unwrap_or(usual_port),
            host,
            security,
            credentials,
            is_local,
        })
    }

    fn connect(&self) -> Result<SmtpConnection, Error> {
        let (address, hello) = ((self.host.as_str(), self.port), ClientId::default());
        let open = |tls| SmtpConnection::connect(address, Some(TIMEOUT), &hello, tls, None);
        let mut connection = open((self.security == Security::Implicit).then_some(&self.tls))?;
        match self.security {
            Security::StartTls => connection.starttls(&self.tls, &hello)?,
            // Fall back to plain text, because a local relay often has a self-signed certificate.
            Security::Opportunistic
                if connection.can_starttls() && connection.starttls(&self.tls, &hello).is_err() =>
            {
                connection = open(None)?;
            }
            _ => {}
        }
        if let Some(credentials) = &self.credentials {
            connection.auth(&[Mechanism::Plain, Mechanism::Login], credentials)?;
        }
        Ok(connection)
    }

    fn failure(&self, error: &Error) -> SendError {
        SendError::Server(format!("{}:{}: {}", self.host, self.port, in_words(error)))
    }
}

/// A connection that is opened when it is needed, and again when it has broken.
#[derive(Default)]
pub(super) struct Session(Option<SmtpConnection>);

impl Session {
    pub(super) fn send(&mut self, server: &Server, message: &Message) -> Result<(), SendError> {
        // Servers close a connection after some messages, so a failure on a reused one is retried
        // on a new one.
        let reused = self.0.take().and_then(|it| begin(it, message).ok());
        let fresh = || server.connect().and_then(|it| begin(it, message));
        let mut connection = reused
            .map_or_else(fresh, Ok)
            .map_err(|why| server.failure(&why))?;
        let Err(error) = finish(&mut connection, message) else {
            self.0 = Some(connection);
            return Ok(());
        };
        let code = error.status().map(u16::from);
        if code.is_some() && connection.command(Rset).is_ok() {
            self.0 = Some(connection);
        }
        Err(match code {
            // The server is shutting down (421) or requires authentication (530).
            Some(421 | 530) => server.failure(&error),
            Some(500..) => SendError::Refused(in_words(&error)),
            Some(_) => SendError::Deferred(in_words(&error)),
            None => SendError::Interrupted(in_words(&error)),
        })
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if let Some(connection) = &mut self.0 {
            let _ = connection.set_timeout(Some(Duration::from_secs(1)));
            let _ = connection.quit();
        }
    }
}

/// Sends `MAIL FROM`. A failure here would happen for any message.
fn begin(mut connection: SmtpConnection, message: &Message) -> Result<SmtpConnection, Error> {
    let envelope = message.envelope();
    let needs_utf8 = envelope
        .to()
        .iter()
        .any(|it| !AsRef::<str>::as_ref(it).is_ascii())
        && connection
            .server_info()
            .supports_feature(Extension::SmtpUtfEight);
    let parameters = needs_utf8.then_some(MailParameter::SmtpUtfEight);
    connection.command(Mail::new(
        envelope.from().cloned(),
        parameters.into_iter().collect(),
    ))?;
    Ok(connection)
}

fn finish(connection: &mut SmtpConnection, message: &Message) -> Result<(), Error> {
    for recipient in message.envelope().to() {
        connection.command(Rcpt::new(recipient.clone(), Vec::new()))?;
    }
    connection.command(Data)?;
    connection.message(&message.formatted()).map(drop)
}

/// An error as one line. Personal links are removed, because a spam filter's reply may quote one.
fn in_words(error: &Error) -> String {
    const LONGEST: usize = 300;
    let cause =
        std::error::Error::source(error).map_or_else(|| error.to_string(), ToString::to_string);
    let words = cause
        .split_whitespace()
        .map(|it| if it.contains("/me/") { "(link)" } else { it });
    let code = error.status().map(|it| it.to_string());
    let line = code
        .as_deref()
        .into_iter()
        .chain(words)
        .collect::<Vec<_>>()
        .join(" ");
    line.chars().take(LONGEST).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_server_on_loopback_may_do_without_tls() {
        let may = |url| Server::new(url, None).map(|it| it.security == Security::Opportunistic);
        for url in ["smtp://localhost", "smtp://127.0.0.1:2525", "smtp://[::1]"] {
            assert_eq!(may(url), Ok(true), "{url}");
        }
        for url in [
            "smtp://mail.example.org:25",
            "smtp://localhost.example.org",
            "smtps://localhost",
            "smtp://localhost?tls=required",
        ] {
            assert_eq!(may(url), Ok(false), "{url}");
        }
        assert!(may("smtp://mail.example.org?tls=off").is_err());
    }
}
