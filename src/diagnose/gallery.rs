//! What a display in each mode makes of the capture, for someone who does not know theirs.

use crate::decode::Options;
use crate::dissector::Dissectors;
use crate::screen::{Opening, Picture};

/// The modes that show the same.
#[derive(Clone, Debug)]
pub(crate) struct Exhibit {
    /// Their names, the commonest first.
    pub modes: Vec<String>,
    pub picture: Picture,
    /// Whether they show what the host means, from first to last.
    pub is_right: bool,
}

/// The right modes first, and then the commonest.
pub(super) fn exhibits<'d>(opening: &Opening<'d>, dissectors: &'d Dissectors, options: Options<'d>) -> Vec<Exhibit> {
    let modes: Vec<_> = dissectors.modes().collect();
    let (meant, films) = opening.films(dissectors, options, &modes);
    let differs = |pictures: &[Picture], moment: usize| !pictures[moment].reads_as(&meant.pictures[moment]);
    // The moment at which most modes have gone wrong; of those the fullest, and the latest.
    let telling = |&moment: &usize| {
        (films.iter().filter(|film| differs(&film.pictures, moment)).count(), meant.pictures[moment].rows_in_use())
    };
    let moments = || 0..meant.pictures.len();
    let common = moments().max_by_key(telling).unwrap_or_default();

    let mut exhibits: Vec<Exhibit> = Vec::new();
    for (mode, film) in modes.iter().zip(&films) {
        let wrong_at = std::iter::once(common).chain(moments()).find(|&moment| differs(&film.pictures, moment));
        let (picture, is_right) = (&film.pictures[wrong_at.unwrap_or(common)], wrong_at.is_none());
        let is_alike = |it: &&mut Exhibit| it.is_right == is_right && it.picture.all_rows() == picture.all_rows();
        match exhibits.iter_mut().find(is_alike) {
            Some(exhibit) => exhibit.modes.push(mode.name().to_owned()),
            None => exhibits.push(Exhibit { modes: vec![mode.name().to_owned()], picture: picture.clone(), is_right }),
        }
    }
    exhibits.sort_by_key(|exhibit| !exhibit.is_right);
    exhibits
}
