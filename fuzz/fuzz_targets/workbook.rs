//! A workbook. Random bytes are seldom an archive, so XML is packed as the sheet of an XLSX or ODS.

#![no_main]

use std::io::{Cursor, Write};

use convene_fuzz::{SLOTS, load};
use zip::write::SimpleFileOptions;

const WORKBOOK: &[u8] = br#"<workbook xmlns:r="r"><sheets><sheet name="One" r:id="a"/></sheets>
<calcPr fullCalcOnLoad="1"/></workbook>"#;

const PARTS: &[u8] = br#"<Relationships><Relationship Id="a" Target="worksheets/sheet1.xml"
Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/></Relationships>"#;

const ROOT: &[u8] = br#"<Relationships><Relationship Id="a" Target="xl/workbook.xml"
Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>"#;

fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, content) in parts {
        let options = SimpleFileOptions::default();
        archive.start_file(name, options).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let book = match data {
        [b'<', b'w', ..] => archive(&[
            ("_rels/.rels", ROOT),
            ("xl/workbook.xml", WORKBOOK),
            ("xl/_rels/workbook.xml.rels", PARTS),
            ("xl/worksheets/sheet1.xml", data),
        ]),
        [b'<', ..] => archive(&[
            (
                "mimetype",
                b"application/vnd.oasis.opendocument.spreadsheet",
            ),
            ("META-INF/manifest.xml", b"<manifest/>"),
            ("content.xml", data),
        ]),
        _ => data.to_vec(),
    };
    let event = format!("{SLOTS}people: book.xlsx\nmeetings: []");
    load(&[("event.yaml", event.as_bytes()), ("book.xlsx", &book)]);
});
