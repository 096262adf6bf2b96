//! `invite`: asks a running daemon to mail each person their link.

use std::fmt::Write as _;
use std::process::ExitCode;

use clap::Args;
use convene_formats::labels;
use serde_json::Value;
use ureq::http::Method;

use super::client::EventArgs;
use crate::failure::Failure;

#[derive(Args, Debug)]
pub(crate) struct InviteArgs {
    #[command(flatten)]
    event: EventArgs,
    /// Show who would be mailed, and the first message, and send nothing
    #[arg(long, visible_alias = "dry-run")]
    preview: bool,
}

pub(crate) fn run(InviteArgs { event, preview }: &InviteArgs) -> Result<ExitCode, Failure> {
    let query = if *preview { "?preview" } else { "" };
    let answer = event.ask(Method::POST, &format!("invitations{query}"))?;
    let list = |key| answer[key].as_array().map_or(&[][..], Vec::as_slice);
    let word = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let (recipients, mut text) = (list("recipients"), String::new());
    if let Some(first) = list("messages").first() {
        let _ = writeln!(
            text,
            "Subject: {}\n\n{}",
            word(&first["subject"]),
            word(&first["text"])
        );
        for recipient in recipients {
            let _ = writeln!(
                text,
                "To: {} <{}>",
                word(&recipient["name"]),
                word(&recipient["email"])
            );
        }
        text.push('\n');
    }
    let verb = if *preview { "Would invite" } else { "Inviting" };
    let people = if recipients.len() == 1 {
        "person"
    } else {
        "people"
    };
    let _ = write!(text, "{verb} {} {people}.", recipients.len());
    if answer["already"] != 0 {
        let _ = write!(text, " Invited before: {}.", answer["already"]);
    }
    let lacking: Vec<_> = list("without_address").iter().map(word).collect();
    if !lacking.is_empty() {
        let _ = write!(text, " No address: {}.", labels::some_of(&lacking));
    }
    event.print(&answer, &text)
}
