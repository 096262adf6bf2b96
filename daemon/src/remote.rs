//! HTTP clients for other machines. They use TLS with the system's root certificates.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use ureq::Agent;
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use url::Url;

/// Whether the host of `url` can only mean this machine.
pub(crate) fn is_loopback(url: &Url) -> bool {
    url.host_str().is_some_and(is_loopback_host)
}

/// Whether a host name or an IP address, without a port, can only mean this machine.
pub(crate) fn is_loopback_host(host: &str) -> bool {
    let host = host.trim_matches(['[', ']']);
    host.eq_ignore_ascii_case("localhost") || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
}

/// The host and port of `url`. The rest of it may be a secret, so messages name only this.
pub(crate) fn host(url: &Url) -> &str {
    &url[url::Position::BeforeHost..url::Position::AfterPort]
}

/// A client for `url` that follows up to this many `redirects`. An error status is returned as an
/// ordinary response.
pub(crate) fn client(url: &Url, timeout: Duration, redirects: u32) -> Agent {
    let roots = rustls_native_certs::load_native_certs().certs;
    let roots = roots.iter().map(|it| Certificate::from_der(it).to_owned());
    #[expect(deprecated, reason = "the other provider takes minutes to build")]
    let provider = rustls::crypto::ring::default_provider();
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(Arc::new(provider))
        .root_certs(RootCerts::Specific(Arc::new(roots.collect())));
    let mut config = Agent::config_builder()
        .tls_config(tls.build())
        .user_agent(concat!("convene/", env!("CARGO_PKG_VERSION")))
        .http_status_as_error(false)
        .timeout_global(Some(timeout))
        .max_redirects(redirects);
    if is_loopback(url) {
        config = config.proxy(None);
    }
    config.build().new_agent()
}

/// Why a request failed. The text never contains the URL, which may be a secret.
pub(crate) fn cause(error: &ureq::Error) -> String {
    use ureq::Error;
    match error {
        Error::Io(why) => why.to_string(),
        Error::Rustls(why) => why.to_string(),
        Error::Timeout(_) => "it did not answer in time".into(),
        Error::HostNotFound => "there is no such host".into(),
        Error::BodyExceedsLimit(_) => "its answer is too large".into(),
        Error::TooManyRedirects | Error::RedirectFailed => "its redirects lead nowhere".into(),
        _ => "the connection failed".into(),
    }
}

/// The delay in a response's `Retry-After`, if it is given in seconds. It is capped at an hour.
pub(crate) fn retry_after<B>(answer: &ureq::http::Response<B>) -> Option<Duration> {
    let seconds = answer
        .headers()
        .get("retry-after")?
        .to_str()
        .ok()?
        .parse()
        .ok()?;
    Some(Duration::from_secs(seconds).min(Duration::from_hours(1)))
}
