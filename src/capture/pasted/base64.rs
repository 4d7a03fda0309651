//! Bytes in base64, as web tills and cloud logs pass them around.

use base64::Engine;
use base64::engine::DecodePaddingMode;
use base64::engine::general_purpose::{GeneralPurpose, GeneralPurposeConfig};

use crate::capture::collector::Collector;
use crate::capture::sense;
use crate::capture::text::{Evidence, LineReader, LogLine, row, scan};
use crate::wire::Direction::Host;

const ENGINE: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// No word on a display has this many characters, digits and both cases among them.
const LONG: usize = 44;

#[derive(Default)]
pub struct Base64 {
    /// The characters after the last whole group of four, where a line was broken inside one.
    rest: String,
    is_convinced: bool,
}

/// The bytes of `text`, in either alphabet and with or without padding.
pub fn decode(text: &str) -> Option<Vec<u8>> {
    ENGINE.decode(text.replace('-', "+").replace('_', "/")).ok()
}

impl LineReader for Base64 {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        // certutil frames whatever it encodes like a certificate.
        if scan::starts_with_any(line.text(), &["-----BEGIN ", "-----END "]) {
            return Some(Evidence::Neutral);
        }
        let own = line.text().trim_matches(['"', '\'']);
        let is_digit = |byte: u8| byte.is_ascii_alphanumeric() || b"+/-_=".contains(&byte);
        (!own.is_empty() && own.bytes().all(is_digit)).then_some(())?;
        let has = |test: fn(char) -> bool| own.contains(test);
        let is_word = own.len() < LONG && !has(char::is_numeric) && !own.ends_with('=');
        // Until there has been a sign of base64, such a line is a title.
        (self.is_convinced || !is_word || own.len().is_multiple_of(4)).then_some(())?;

        let text = format!("{}{own}", self.rest);
        let (whole, rest) = text.split_at(text.len() - text.len() % 4);
        let bytes = decode(whole)?;
        rest.clone_into(&mut self.rest);
        let is_traffic = !is_word && sense::is_plausible(&bytes) && (sense::has_command(&bytes) || bytes.len() >= 12);
        let is_long = own.len() >= LONG && has(char::is_numeric) && has(char::is_lowercase) && has(char::is_uppercase);
        let starts_well = bytes.len() >= 12 || matches!(bytes.first(), Some(0x0c | 0x1b | 0x1f));
        self.is_convinced |= ((is_traffic && starts_well) || is_long) && row::plain(own).is_none();
        collector.data(Host, None, &bytes);
        Some(Evidence::Typical)
    }

    fn finish(&mut self, collector: &mut Collector) {
        match decode(&self.rest) {
            Some(bytes) => collector.data(Host, None, &bytes),
            None => collector.gap(Host, "the base64 is cut short, so its last bytes are missing"),
        }
    }

    fn is_convinced(&self) -> bool {
        self.is_convinced
    }
}
