use encoding_rs::{SHIFT_JIS, WINDOWS_1252};
use qif_model::v3_0::QifDocument;

use crate::{assert_has, read, xml};

fn text(encoding: &str, scope: &str) -> String {
    format!(
        "<?xml version='1.0' encoding='{encoding}'?>\n{}",
        xml(&format!("<Header>\n<Scope>{scope}</Scope>\n</Header>"))
    )
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_encoding_gives_the_same_document() {
    let latin = "Ø 25 ± 1\nµm";
    let marked = |encoding| format!("\u{FEFF}{}", text(encoding, latin));
    for (scope, bytes) in [
        (latin, marked("UTF-8").into_bytes()),
        (latin, utf16(&marked("UTF-16"), u16::to_le_bytes)),
        (latin, utf16(&marked("UTF-16"), u16::to_be_bytes)),
        (latin, utf16(&text("UTF-16LE", latin), u16::to_le_bytes)),
        (latin, utf16(&text("UTF-16BE", latin), u16::to_be_bytes)),
        (latin, WINDOWS_1252.encode(&text("ISO-8859-1", latin)).0.into_owned()),
        (latin, text("utf-8", latin).replace('\n', "\r\n").into_bytes()),
        (latin, text("utf-8", latin).replace('\n', "\r").into_bytes()),
        ("5 €", WINDOWS_1252.encode(&text("windows-1252", "5 €")).0.into_owned()),
        ("測定", SHIFT_JIS.encode(&text("Shift_JIS", "測定")).0.into_owned()),
    ] {
        assert_eq!(QifDocument::from_slice(&bytes).unwrap(), read(&text("UTF-8", scope)));
    }
}

#[test]
fn any_prefix_gives_the_same_document() {
    let prefixed =
        xml("<Header/>").replace("</", "\0").replace('<', "<q:").replace('\0', "</q:").replace("xmlns=", "xmlns:q=");
    assert_eq!(read(&prefixed), read(&xml("<Header/>")));
}

#[test]
fn any_space_in_a_tag_gives_the_same_document() {
    let part = |tag: &str| read(&xml(&format!("<Product><PartSet n='1'>{tag}</PartSet></Product>")));
    for space in ["\t", "\n            ", "\r\n  ", "  "] {
        for tag in ["<Part~id=\"1\"~label=\"a b\"/>", "<Part~id~=~\"1\" label=\"a b\"~></Part~>"] {
            assert_eq!(part(&tag.replace('~', space)), part("<Part id='1' label='a b'/>"));
        }
    }
}

#[test]
fn bytes_that_contradict_the_declaration_are_told_so() {
    let error = |bytes: &[u8]| QifDocument::from_slice(bytes).unwrap_err();
    assert_has(
        error(&WINDOWS_1252.encode(&text("UTF-8", "µm")).0),
        &["line 4, column 8", "byte 0xB5 is not UTF-8", "declare"],
    );
    assert_has(error(text("UTF-16", "").as_bytes()), &["declares the encoding UTF-16"]);
    assert_has(
        error(&utf16(&format!("\u{FEFF}{}", text("UTF-8", "")), u16::to_le_bytes)),
        &["declares the encoding UTF-8", "UTF-16LE"],
    );
    assert_has(error(text("US-ASCII", "µ").as_bytes()), &["not all ASCII"]);
    assert_has(error(text("EBCDIC-X", "").as_bytes()), &["not supported"]);
}

#[test]
fn lines_are_counted_alike_with_any_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        assert_eq!(
            QifDocument::from_slice(text("UTF-8", "<a/>").replace('\n', end).as_bytes()).unwrap_err().line,
            Some(4)
        );
    }
}
