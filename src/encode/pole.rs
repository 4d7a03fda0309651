//! The display that bytes are written for.

use crate::charset::{Charset, CodePage};
use crate::decode::{Decoder, Frame, Options};
use crate::dissector::{CommandSet, Dissectors, Model};
use crate::screen::{Picture, Screen};
use crate::wire::{CharacterFormat, Chunk};

/// All that is known of a display.
#[derive(Clone, Copy)]
pub struct Pole<'d> {
    /// The tables of its model.
    pub dissectors: &'d Dissectors,
    pub mode: &'d CommandSet,
    /// Its page at power-on, if the user knows it.
    pub page: Option<CodePage>,
    pub format: CharacterFormat,
}

impl<'d> Pole<'d> {
    pub fn new(dissectors: &'d Dissectors, mode: &'d CommandSet) -> Self {
        Self { dissectors, mode, page: None, format: CharacterFormat::default() }
    }

    pub fn is_of_known_model(self) -> bool {
        self.dissectors.model() != Model::default()
    }

    /// The real models that it may be, if its own is not known.
    pub fn possible_models(self) -> impl Iterator<Item = Model> {
        Model::real().filter(move |model| !self.is_of_known_model() && model.has(self.mode.name()))
    }

    /// The same display, if it turned out to be a `model`.
    pub fn on(self, model: Model) -> Option<Pole<'static>> {
        let dissectors = Dissectors::shared(model);
        let mode = dissectors.set(self.mode.name()).ok()?;
        Some(Pole { dissectors, mode, page: self.page, format: self.format })
    }

    /// Whether its line has the bits for `bytes`. Without its top bit, a letter may be a command.
    pub fn carries(self, bytes: &[u8]) -> bool {
        bytes.iter().all(|&byte| u16::from(byte) >> self.format.data_bits == 0)
    }

    /// Gives `sink` the frames that it makes of `bytes`, just after power-on.
    pub fn read(self, bytes: &[u8], mut sink: impl FnMut(&Frame<'_, 'd>)) {
        let mut decoder = self.decoder();
        decoder.push(Chunk::host(bytes), &mut sink);
        decoder.finish(sink);
    }

    /// What it shows for `bytes`, just after power-on.
    pub fn shows(self, bytes: &[u8]) -> Picture {
        let mut screen = Screen::new(self.dissectors);
        self.read(bytes, |frame| screen.apply(frame));
        screen.picture().clone()
    }

    pub fn power_on_charset(self) -> Charset {
        let mut charset = Charset::default();
        self.read(b" ", |frame| charset = frame.charset);
        charset
    }

    pub(super) fn decoder(self) -> Decoder<'d> {
        let options = Options::default().as_display_in(self.mode);
        Decoder::new(self.dissectors, self.page.map_or(options, |page| options.code_page(page)))
    }
}
