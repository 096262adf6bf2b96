use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::*;

/// Each filled cell as `A1=text`.
fn cells(bytes: impl Into<Vec<u8>>) -> Result<Vec<String>> {
    let sheets = read(Path::new("a.csv"), bytes.into(), "people", None)?;
    let show = |cell: Cell| format!("{}{}={}", letters(cell.column), cell.row + 1, cell.text);
    Ok(sheets[0].rows().flat_map(Row::cells).map(show).collect())
}

fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, content) in parts {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(r#"<r><table:table table:name="One">{rows}</table:table></r>"#);
    archive(&[
        (
            "mimetype",
            b"application/vnd.oasis.opendocument.spreadsheet",
        ),
        ("META-INF/manifest.xml", b"<manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

#[test]
fn the_separator_is_found_whatever_the_cells_hold() {
    for text in [
        "id,people\n\nx,\"Ana, Ben\"\n",
        "id;people\r\n\r\nx;Ana, Ben\r\n;\r\n",
        "id\tpeople\n  \nx\tAna, Ben",
        "id, people\n\nx, \"Ana, Ben\"\n",
        "sep=|\nid|people\n\nx|Ana, Ben\n",
    ] {
        assert_eq!(
            cells(text).unwrap(),
            ["A1=id", "B1=people", "A3=x", "B3=Ana, Ben"],
            "{text}"
        );
    }
    assert_eq!(
        cells("5\" disk,\"a \"\"b\"\"\"").unwrap(),
        ["A1=5\" disk", "B1=a \"b\""]
    );
}

#[test]
fn an_open_quotation_does_not_swallow_the_rest() {
    assert_eq!(cells("name\n\"Ana\nBen\n").unwrap_err().line(), Some(2));
}

#[test]
fn a_workbook_gives_the_wanted_sheet_with_its_dates_as_text() {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "cover").unwrap();
    let sheet = book.add_worksheet().set_name("People").unwrap();
    let format = Format::new().set_num_format("d/m/yy h:mm");
    for (column, text) in (1..).zip(["2030-03-04", "09:20", "2030-03-04 09:20"]) {
        let time = ExcelDateTime::parse_from_str(text).unwrap();
        sheet.write_with_format(0, column, &time, &format).unwrap();
    }
    sheet.merge_range(0, 0, 1, 0, "Ana", &format).unwrap();
    sheet.write(1_000_000, 16_000, 7.0).unwrap();
    assert_eq!(
        cells(book.save_to_buffer().unwrap()).unwrap(),
        [
            "A1=Ana",
            "B1=2030-03-04",
            "C1=09:20",
            "D1=2030-03-04 09:20",
            "A2=Ana",
            "WQK1000001=7"
        ]
    );
}

#[test]
fn ods_repeats_are_measured_before_they_are_expanded() {
    let rows = |count: u32| {
        ods(&format!(
            r#"<table:table-row table:number-rows-repeated="{count}"><table:table-cell
            table:number-columns-repeated="{count}" office:time-value="PT09H20M00S"/></table:table-row>
            <table:table-row table:number-rows-repeated="1000000"><table:table-cell
            table:number-columns-repeated="16000"/></table:table-row>"#
        ))
    };
    assert_eq!(
        cells(rows(2)).unwrap(),
        ["A1=09:20", "B1=09:20", "A2=09:20", "B2=09:20"]
    );
    assert!(
        cells(rows(9000))
            .unwrap_err()
            .to_string()
            .contains("over the limit of")
    );
}

#[test]
fn half_a_workbook_is_an_error() {
    let bytes = Workbook::new().save_to_buffer().unwrap();
    let error = cells(&bytes[..bytes.len() / 2]).unwrap_err().to_string();
    assert!(
        error.starts_with("a.csv: the workbook cannot be read"),
        "{error}"
    );
}

#[test]
fn a_row_of_empty_cells_has_a_limit() {
    let error = cells(format!("name{}", ",".repeat(1_000_000)))
        .unwrap_err()
        .to_string();
    assert!(error.contains("1,000,000 columns"), "{error}");
}

#[test]
fn an_ods_tells_what_is_hidden_merged_or_without_a_value() {
    let rows = r#"<table:table-row table:visibility="filter">
        <table:table-cell table:number-columns-spanned="2" office:value="1"/><table:covered-table-cell/>
        <table:table-cell table:formula="of:=A1"/>
        <table:table-cell table:formula="of:=A1"><text:p/></table:table-cell>
        <table:table-cell table:formula="of:=1/0" office:string-value="" calcext:value-type="error"/>
        </table:table-row>"#;
    assert_eq!(
        cells(ods(rows)).unwrap(),
        ["A1=1", "C1=#UNCALCULATED!", "E1=#ERROR!"]
    );
    let sheet = &read(Path::new("a.ods"), ods(rows), "", None).unwrap()[0];
    assert_eq!(sheet.row(0).unwrap().first().last_column(), 1);
    assert!(sheet.notes()[0].contains("row 1 is hidden"));
}

#[test]
fn an_xls_tells_what_is_hidden() {
    let sheets = read(
        Path::new("a.xls"),
        include_bytes!("hidden.xls").into(),
        "",
        None,
    );
    let notes = sheets.unwrap()[1].notes().concat();
    assert!(
        notes.contains("row 3 is hidden") && notes.contains("column B is hidden"),
        "{notes}"
    );
}

#[test]
fn a_broken_workbook_is_refused_on_one_line() {
    let error = cells(ods("<a></b\nc>")).unwrap_err().to_string();
    assert!(
        error.contains("cannot be read") && !error.contains('\n'),
        "{error}"
    );
}
