//! Text from bytes, as editors on any system save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text, with plain line feeds and no byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("the deck is saved as UTF-32; save it as UTF-8".into());
    }
    let text = match Encoding::for_bom(bytes).map_or_else(|| guess(bytes), |(marked, _)| marked) {
        encoding if encoding == UTF_8 => Some(utf8_or_windows_1252(bytes).into()),
        encoding => encoding.decode_without_bom_handling_and_without_replacement(bytes),
    };
    let Some(text) = text.filter(|text| !text.contains('\0')) else {
        return Err("expected a deck, which is TOML text, but the file is binary or damaged".into());
    };
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// A deck is mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let mostly_zero = |first| {
        let zeros = bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        4 * zeros > bytes.len()
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else {
        UTF_8
    }
}

/// Decided piece by piece, because a file that two editors have saved may hold both.
fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
}
