//! Turns web addresses, as speakers type them, into valid URIs.

use std::fmt::Write;

/// Converts `address` to an absolute URI (RFC 3986), if that is possible. A relative address is
/// resolved against `base`.
pub(crate) fn absolute(address: &str, base: Option<&str>) -> Option<String> {
    let address = address.trim();
    let Some((scheme, rest)) = scheme(address) else {
        return absolute(&joined(address, base)?, None);
    };
    let scheme = scheme.to_ascii_lowercase();
    let Some(rest) = rest.strip_prefix("//") else {
        return Some(format!("{scheme}:{}", encoded(rest)));
    };
    let (authority, path) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
    let (user, host) = authority.split_at(authority.rfind('@').map_or(0, |at| at + 1));
    let (name, port) = host.split_once(':').unwrap_or((host, "80"));
    if name.is_empty() || port.parse::<u16>().is_err() || user.matches('@').count() > 1 {
        return None;
    }
    Some(format!(
        "{scheme}://{}{}",
        encoded(authority),
        encoded(path)
    ))
}

/// Splits an address into its scheme and the rest, if it has a scheme.
fn scheme(address: &str) -> Option<(&str, &str)> {
    let (scheme, rest) = address.split_once(':')?;
    // A scheme may not contain a dot here, because `example.org:8080` is a host and a port.
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "+-".contains(c);
    let is_scheme = scheme.starts_with(|c: char| c.is_ascii_alphabetic());
    (is_scheme && scheme.chars().all(is_allowed)).then_some((scheme, rest))
}

/// Completes an address that has no scheme, with `https:` or from `base`.
fn joined(address: &str, base: Option<&str>) -> Option<String> {
    let first = address.split(['/', '?', '#']).next()?;
    // `example.org/slides` starts with a host, but `media/slides.pdf` and `../slides.pdf` do not.
    if first.trim_matches('.').contains('.') && !first.contains([' ', '@']) {
        return Some(format!("https://{address}"));
    }
    if let Some(rest) = address.strip_prefix("//") {
        return Some(format!("https://{rest}"));
    }
    let (scheme, rest) = scheme(base.filter(|_| !address.is_empty())?)?;
    let rest = rest.strip_prefix("//")?;
    let (host, path) = rest.split_once('/').unwrap_or((rest, ""));
    let folder = &path[..path.rfind('/').map_or(0, |at| at + 1)];
    Some(match address.strip_prefix('/') {
        Some(path) => format!("{scheme}://{host}/{path}"),
        None => format!("{scheme}://{host}/{folder}{address}"),
    })
}

/// Percent-encodes the bytes that a URI cannot contain. Existing escapes are kept.
fn encoded(text: &str) -> String {
    let (bytes, fragment) = (text.as_bytes(), text.find('#'));
    let mut uri = String::new();
    for (at, &byte) in bytes.iter().enumerate() {
        let is_kept = match byte {
            b'%' => {
                (bytes.get(at + 1..at + 3)).is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit))
            }
            b'#' => fragment == Some(at),
            _ => byte.is_ascii_alphanumeric() || b"-._~:/?@!$&'()*+,;=".contains(&byte),
        };
        if is_kept {
            uri.push(byte.into());
        } else {
            write!(uri, "%{byte:02X}").expect("a string takes any text");
        }
    }
    uri
}

#[cfg(test)]
mod tests {
    use super::absolute;

    #[test]
    fn an_address_becomes_a_uri_or_nothing() {
        let base = Some("https://example.org/2030/plan");
        for (typed, uri) in [
            (
                "HTTP://a.org/é [1] 5%#x#y",
                Some("http://a.org/%C3%A9%20%5B1%5D%205%25#x%23y"),
            ),
            ("https://a.org/a%20b", Some("https://a.org/a%20b")),
            ("www.a.org:8080/b", Some("https://www.a.org:8080/b")),
            ("/media/a.pdf", Some("https://example.org/media/a.pdf")),
            ("media/a.pdf", Some("https://example.org/2030/media/a.pdf")),
            ("mailto:ana@example.org", Some("mailto:ana@example.org")),
            ("http://https://a.org", None),
            ("https://", None),
            ("", None),
        ] {
            assert_eq!(absolute(typed, base).as_deref(), uri, "{typed}");
        }
        assert_eq!(absolute("/media/a.pdf", None), None);
    }
}
