//! Reading a URL-encoded form or query.

use std::borrow::Cow;

/// The values of the fields called `name`.
pub(crate) fn fields<'a>(form: &'a [u8], name: &'static str) -> impl Iterator<Item = Cow<'a, str>> {
    let named = form_urlencoded::parse(form).filter(move |field| field.0 == name);
    named.map(|field| field.1)
}

/// The value of the first field called `name`.
pub(crate) fn field<'a>(form: &'a [u8], name: &'static str) -> Option<Cow<'a, str>> {
    fields(form, name).next()
}
