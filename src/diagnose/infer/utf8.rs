//! Tells UTF-8 from text in a code page.

use super::language::{self, high_bytes, reads_well};
use crate::charset::CodePage;

/// `text` as UTF-8, if that is what it is. Some words in other pages are valid UTF-8 by chance.
pub fn utf8_text(text: &[u8], active: CodePage) -> Option<&str> {
    if text.is_ascii() {
        return None;
    }
    let decoded = match str::from_utf8(text) {
        Ok(decoded) => decoded,
        // A host that cuts its rows at twenty bytes may cut a character in two.
        Err(error) if error.error_len().is_none() => text.utf8_chunks().next()?.valid(),
        Err(_) => return None,
    };
    let is_in_use = |character: char| {
        matches!(
            u32::from(character),
            ..0x80 | 0xA0..0x250 | 0x370..0x700 | 0xE00..0xE80 | 0x1E00..0x2800 | 0x3000..0xD7A4 | 0xFE00..
        )
    };
    let is_text = !decoded.is_ascii() && decoded.chars().all(is_in_use);
    (is_text && !reads_well(language::score(text, active), high_bytes(text))).then_some(decoded)
}
