//! What a display keeps besides its screen: the macro, demo screens and stored glyphs.

use super::{Cell, Glyphs, Panel, Picture};

const LAYERS: usize = 5;

#[derive(Clone, Debug)]
pub(super) struct Memory {
    /// A macro starts on a blank screen, so the screen that it leads to is all that must be kept.
    pub macro_panel: Option<Box<Panel>>,
    pub glyphs: Glyphs,
    pub demo_text: [Vec<Cell>; 2],
    layers: [Option<Box<Picture>>; LAYERS],
}

impl Memory {
    pub fn new() -> Self {
        Self { macro_panel: None, glyphs: Glyphs::new(), demo_text: Default::default(), layers: Default::default() }
    }

    /// The place for a saved screen. Layers count from 1.
    pub fn layer(&mut self, number: u32) -> Option<&mut Option<Box<Picture>>> {
        self.layers.get_mut((number as usize).checked_sub(1)?)
    }
}
