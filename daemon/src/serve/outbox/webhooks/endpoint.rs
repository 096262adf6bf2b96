//! Posting to the receiver of webhooks, with signatures that follow the Standard Webhooks
//! specification.

use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use hmac::{Hmac, KeyInit, Mac};
use jiff::Timestamp;
use sha2::Sha256;
use url::Url;

use crate::remote;

/// The shortest timeout that the specification recommends.
const TIMEOUT: Duration = Duration::from_secs(15);

/// A shorter key could be guessed from one message.
const SHORTEST_KEY: usize = 16;

/// The receiver of webhooks. It does not implement `Debug`, because its URL may be a secret too.
pub(crate) struct Endpoint {
    url: Url,
    key: Hmac<Sha256>,
    client: ureq::Agent,
}

/// Why a message was not delivered.
pub(super) struct SendError {
    pub(super) why: String,
    pub(super) retry_after: Option<Duration>,
}

impl Endpoint {
    /// The `secret` is a key in base64, with or without `whsec_` before it.
    pub(crate) fn new(url: &str, secret: &str) -> Result<Self, &'static str> {
        let url = Url::parse(url)
            .ok()
            .filter(|it| matches!(it.scheme(), "http" | "https"));
        let url = url.ok_or("--webhook needs an address that starts with https:// or http://")?;
        let secret = secret.strip_prefix("whsec_").unwrap_or(secret);
        let key = STANDARD_NO_PAD.decode(secret.trim_end_matches('=')).ok();
        let key = key.filter(|it| it.len() >= SHORTEST_KEY);
        let key = key.and_then(|it| Hmac::new_from_slice(&it).ok()).ok_or(
            "--webhook-secret-file must hold a key of 16 bytes or more in base64, such as the \
             output of `echo whsec_$(openssl rand -base64 32)`",
        )?;
        // A redirect would take the message to someone whom the operator did not name.
        let client = remote::client(&url, TIMEOUT, 0);
        Ok(Self { url, key, client })
    }

    pub(super) fn post(&self, id: &str, body: &[u8]) -> Result<(), SendError> {
        let (now, host) = (Timestamp::now().as_second(), remote::host(&self.url));
        let answer = (self.client.post(self.url.as_str()))
            .content_type("application/json")
            .header("webhook-id", id)
            .header("webhook-timestamp", now)
            .header("webhook-signature", self.signature(id, now, body))
            .send(body);
        match answer {
            Ok(answer) if answer.status().is_success() => Ok(()),
            Ok(answer) => Err(SendError {
                why: format!("{host} answered {}", answer.status()),
                retry_after: remote::retry_after(&answer),
            }),
            Err(error) => Err(SendError {
                why: format!("{host}: {}", remote::cause(&error)),
                retry_after: None,
            }),
        }
    }

    fn signature(&self, id: &str, second: i64, body: &[u8]) -> String {
        let mac = self
            .key
            .clone()
            .chain_update(format!("{id}.{second}."))
            .chain_update(body);
        format!("v1,{}", STANDARD.encode(mac.finalize().into_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The right value is from the Python package `standardwebhooks`.
    #[test]
    fn a_signature_is_that_of_the_reference_library() {
        let secret = "whsec_MDEyMzQ1Njc4OWFiY2RlZjAxMjM0NTY3ODlhYmNkZWY=";
        let endpoint = Endpoint::new("http://127.0.0.1:1", secret).unwrap();
        let signature = endpoint.signature("msg_1", 1_900_000_000, br#"{"a":1}"#);
        assert_eq!(signature, "v1,amOwxn1xtc0Eb+EDGLmdwgIAH/aAZp6U0ZKswGqjP3g=");
    }
}
