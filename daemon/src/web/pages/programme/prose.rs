//! Turns abstracts into plain paragraphs. Pentabarf exports them as HTML, whose tags are all
//! removed.

/// The elements that start a paragraph.
const BLOCKS: &[&str] = &[
    "p",
    "br",
    "div",
    "li",
    "ul",
    "ol",
    "pre",
    "blockquote",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "tr",
];

#[rustfmt::skip]
const ENTITIES: &[(&str, char)] = &[
    ("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\''), ("nbsp", '\u{a0}'),
    ("ndash", '–'), ("mdash", '—'), ("hellip", '…'), ("lsquo", '‘'), ("rsquo", '’'),
    ("ldquo", '“'), ("rdquo", '”'),
];

/// The paragraphs of `text`. It is treated as HTML only if it begins with a block element, so that
/// a talk about `Vec<T>` keeps its words.
pub(super) fn paragraphs(text: &str) -> Vec<String> {
    let is_html = text
        .strip_prefix('<')
        .is_some_and(|it| BLOCKS.contains(&&*element(it)));
    let plain = if is_html {
        without_tags(text)
    } else {
        text.to_owned()
    };
    let parts = plain.split("\n\n").map(str::trim);
    parts
        .filter(|it| !it.is_empty())
        .map(str::to_owned)
        .collect()
}

/// The name in a tag, given what follows its `<`.
fn element(tag: &str) -> String {
    let name = tag.trim_start_matches('/').chars();
    name.take_while(char::is_ascii_alphanumeric)
        .collect::<String>()
        .to_lowercase()
}

fn without_tags(html: &str) -> String {
    let mut parts = html.split('<');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let name = element(part);
        let Some((tag, after)) = part.split_once('>').filter(|_| !name.is_empty()) else {
            text.extend(["<", part]);
            continue;
        };
        if BLOCKS.contains(&&*name) {
            text.push_str(if tag.starts_with("li") {
                "\n\n• "
            } else {
                "\n\n"
            });
        }
        text.push_str(&after.replace('\n', " "));
    }
    unescaped(&text)
}

fn unescaped(html: &str) -> String {
    let mut parts = html.split('&');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let entity = part
            .split_once(';')
            .and_then(|(name, after)| Some((character(name)?, after)));
        let (character, after) = entity.unwrap_or(('&', part));
        text.push(character);
        text.push_str(after);
    }
    text
}

fn character(entity: &str) -> Option<char> {
    let Some(number) = entity.strip_prefix('#') else {
        return ENTITIES.iter().find(|it| it.0 == entity).map(|it| it.1);
    };
    let hexadecimal = number.strip_prefix(['x', 'X']);
    let code = hexadecimal.map_or_else(|| number.parse(), |it| u32::from_str_radix(it, 16));
    char::from_u32(code.ok()?).filter(|it| !it.is_control())
}

#[cfg(test)]
mod tests {
    use super::paragraphs;

    #[test]
    fn html_loses_its_tags_and_other_text_nothing() {
        let html =
            "<p>Q&amp;A on <a href=\"x\">1 < 2</a>,\n&#34;R&D&#x22;</p><ul><li>One</li></ul>";
        assert_eq!(paragraphs(html), ["Q&A on 1 < 2, \"R&D\"", "• One"]);
        let plain = "<b> and Vec<T>\nagain\n\n&amp;";
        assert_eq!(paragraphs(plain), ["<b> and Vec<T>\nagain", "&amp;"]);
    }
}
