//! A display on which bytes are tried before they are advised.

use super::{Fix, Remedy, abridged};
use crate::charset::Charset;
use crate::decode::{Decoder, Frame, Options};
use crate::diagnose::{Words, captured};
use crate::dissector::{CommandSet, Dissectors, Mode, Model, Route, State, hex};
use crate::encode::{Setting, Spelling};
use crate::screen::{Outcome, Position, Screen};
use crate::wire::Chunk;

/// One model in one mode, as it stands at the place of a finding.
#[derive(Clone, Copy)]
pub struct Bench<'d> {
    pub dissectors: &'d Dissectors,
    pub mode: &'d CommandSet,
    pub charset: Charset,
    pub route: Route,
}

/// Where in the capture the bytes of a fix go.
#[derive(Clone, Copy)]
pub struct Edit {
    pub offset: u64,
    /// How many bytes they replace.
    pub replaces: u64,
}

impl Edit {
    pub fn before(offset: u64) -> Self {
        Self { offset, replaces: 0 }
    }

    pub fn instead_of(frame: &Frame<'_, '_>) -> Self {
        Self { offset: frame.offset, replaces: frame.bytes.len() as u64 }
    }
}

/// The display after some bytes, every one of which it has obeyed.
pub struct Played<'d> {
    pub screen: Screen,
    /// The text among them, as it has read that.
    pub text: String,
    /// The mode, route and characters that it is left with.
    pub after: Bench<'d>,
}

impl<'d> Bench<'d> {
    pub fn new(dissectors: &'d Dissectors, mode: &'d CommandSet) -> Self {
        Self { dissectors, mode, charset: mode.power_on.page.unwrap_or_default().into(), route: Route::Display }
    }

    pub fn at(frame: &Frame<'_, 'd>, dissectors: &'d Dissectors) -> Self {
        Self { dissectors, mode: frame.set, charset: frame.charset, route: frame.route }
    }

    /// The make that it is, unless it is none in particular.
    pub fn model(&self) -> Option<Model> {
        Some(self.dissectors.model()).filter(|&model| model != Model::Generic)
    }

    /// Itself if its model is known, and otherwise each real model that has its mode.
    pub fn real_models(self) -> Vec<Self> {
        let on = |model: Model| {
            let dissectors = model.has(self.mode.name()).then(|| Dissectors::shared(model))?;
            Some(Self { dissectors, mode: dissectors.set(self.mode.name()).ok()?, ..self })
        };
        if self.model().is_some() { vec![self] } else { Model::real().filter_map(on).collect() }
    }

    /// `None` if the display would not take every one of `bytes` as it is meant.
    pub fn play(&self, bytes: &[u8]) -> Option<Played<'d>> {
        let mut decoder = Decoder::new(self.dissectors, Options::default().as_display_in(self.mode));
        decoder.assume(self.mode, self.route);
        decoder.assume_charset(self.charset);
        let (mut screen, mut text, mut is_sound) = (Screen::as_meant(self.dissectors), String::new(), true);
        let mut take = |frame: &Frame<'_, 'd>| {
            is_sound &= !frame.is_faulty() && screen.play(frame) != Outcome::Refused;
            text.extend(frame.text().map(|text| text.to_string()));
        };
        decoder.push(Chunk::host(bytes), &mut take);
        decoder.finish(take);
        is_sound.then(|| Played { screen, text, after: Self::at(&decoder.next_frame(), self.dissectors) })
    }

    /// The bytes of `setting`, if there are any and they have its effect.
    pub fn spell(&self, setting: Setting) -> Option<Spelling> {
        let spelling = setting.spell(self.mode)?;
        // Something to clear, and a cursor to hide.
        let before = match setting {
            Setting::Blank => b"1".to_vec(),
            Setting::Cursor(State::Off) => Setting::Cursor(State::On).spell(self.mode)?.bytes,
            _ => Vec::new(),
        };
        let Played { screen, after, .. } = self.play(&[before, spelling.bytes.clone()].concat())?;
        let has_worked = match setting {
            Setting::Mode(set) => after.mode.id == set,
            Setting::Page(page) | Setting::StoredPage(page) => after.charset.page == page,
            Setting::National(national) => after.charset.national == national,
            Setting::Route(route) => after.route == route,
            Setting::Cursor(state) => screen.picture().cursor.is_some() == state.is_on(),
            Setting::Overwrite => screen.plain_mode() == Some(Mode::Overwrite),
            Setting::Place(place) => screen.cursor() == place,
            Setting::Blank => screen.picture().rows_in_use() == 0 && screen.cursor() == Position::default(),
            _ => true,
        };
        has_worked.then_some(spelling)
    }

    /// `bytes` as a fix, if the display takes them and they lead to something that `is_right`. They may hold text.
    pub fn try_bytes(&self, edit: Edit, bytes: Vec<u8>, is_right: impl Fn(&Played<'d>) -> bool) -> Option<Fix> {
        let played = self.play(&bytes).filter(is_right)?;
        let words = if played.text.is_empty() { Words::own(abridged(&bytes)) } else { captured(abridged(&bytes)) };
        Some(Fix { words, remedies: vec![self.remedy(edit, Spelling { bytes, is_stored: false })] })
    }

    /// `words`, with the edit that leaves bytes out.
    pub fn leaving_out(&self, edit: Edit, words: impl Into<Words>) -> Fix {
        Fix { words: words.into(), remedies: vec![self.remedy(edit, Spelling::default())] }
    }

    /// The bytes of `setting`, as in "1F 43 00, or 1F 43 30 on a vd220".
    pub fn try_setting(&self, edit: Edit, setting: Setting) -> Option<Fix> {
        self.by_model(edit, |bench| bench.spell(setting))
    }

    /// What `spell` gives for the model. If that is not known, each vendor's bytes have its models beside them.
    pub(super) fn by_model(&self, edit: Edit, spell: impl Fn(&Self) -> Option<Spelling>) -> Option<Fix> {
        // Whatever is stored is stored by some vendor's own command.
        let usual = spell(self).filter(|spelling| self.model().is_some() || !spelling.is_stored);
        let mut ways: Vec<(Spelling, Vec<Self>)> = usual.iter().map(|usual| (usual.clone(), vec![*self])).collect();
        for bench in self.real_models().into_iter().filter(|_| self.model().is_none()) {
            let Some(spelling) = spell(&bench) else { continue };
            match ways.iter_mut().find(|(known, _)| *known == spelling) {
                Some((_, benches)) => benches.push(bench),
                None => ways.push((spelling, vec![bench])),
            }
        }
        let phrase = |(index, (spelling, benches)): (usize, &(Spelling, Vec<Self>))| {
            let models: Vec<_> = benches.iter().filter_map(Self::model).map(|model| model.to_string()).collect();
            let on = match index == 0 && usual.is_some() {
                true if ways.len() == 1 => String::new(),
                true if models.is_empty() => " on most displays".to_owned(),
                true => format!(" on most displays ({})", models.join(", ")),
                false => format!(" on a {}", models.join(" or ")),
            };
            format!(
                "{}{on}{}",
                hex(&spelling.bytes),
                if spelling.is_stored { " (stored, so send it once)" } else { "" }
            )
        };
        let phrases: Vec<_> = ways.iter().enumerate().map(phrase).collect();
        let remedies = ways
            .iter()
            .flat_map(|(spelling, benches)| benches.iter().map(|bench| bench.remedy(edit, spelling.clone())));
        (!ways.is_empty()).then(|| Fix { words: Words::own(phrases.join(", ")), remedies: remedies.collect() })
    }

    pub(super) fn remedy(&self, Edit { offset, replaces }: Edit, spelling: Spelling) -> Remedy {
        Remedy { model: self.model(), offset, replaces, bytes: spelling.bytes, stored: spelling.is_stored }
    }
}
