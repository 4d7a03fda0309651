//! The three cures for a host and a display that speak different sets.

use super::{Bench, Edit, Fix};
use crate::decode::Options;
use crate::dissector::{CommandSet, hex};
use crate::encode::Setting;
use crate::screen::Opening;

/// A mode is tried on so many of the host's bytes.
const TRIED: usize = 1024;

/// The display on `bench` misreads a host that speaks `host`, and has opened with the bytes `sent`.
///
/// `switch` is where the bytes of a switch belong.
pub fn mend_mode(bench: Bench<'_>, host: &CommandSet, sent: &[u8], switch: Edit) -> Fix {
    let (wanted, spoken) = (&bench.mode.title, &host.title);
    let aliases = bench.mode.also_called.as_ref().map(|names| format!(" (also called {names})")).unwrap_or_default();
    let mut fix = Fix::from(words!("set the POS program to {wanted}{aliases},"));

    let sent = &sent[..sent.len().min(TRIED)];
    let ways: Vec<_> =
        bench.real_models().into_iter().filter_map(|bench| switching(bench, host, sent, switch)).collect();
    fix = fix.and(match (ways.is_empty(), bench.model()) {
        (false, _) => words!("\nor switch the display to {spoken}:"),
        (true, Some(model)) if !model.has(host.name()) => words!("\nas a {model} has no {spoken} mode,"),
        (true, _) => {
            let by_hand = bench.dissectors.model().setup().mode;
            words!("\nor switch the display to {spoken} {by_hand},")
        }
    });
    let mode = bench.mode.name();
    let translation =
        words!("\nor let poletap translate: poletap tap --host COM11 --device COM4 --mode {mode} --translate");
    ways.into_iter().fold(fix, Fix::and).and(translation)
}

/// A line for one model, if it has a mode that shows what the host means.
fn switching(bench: Bench<'_>, host: &CommandSet, sent: &[u8], switch: Edit) -> Option<Fix> {
    let (dissectors, model) = (bench.dissectors, bench.model()?.to_string());
    let host = dissectors.set(host.name()).ok()?;
    let opening = Opening::of(dissectors, Options::default().expecting(host), sent);
    let mut modes: Vec<_> =
        dissectors.modes().filter(|mode| mode.id != bench.mode.id && opening.is_understood_in(mode)).collect();
    modes.sort_by_key(|mode| mode.id != host.id);
    let (meant, films) = opening.films(dissectors, Options::default(), &modes);
    let (mode, _) = modes.iter().zip(films).find(|(_, film)| film.reads_as(&meant))?;
    if dissectors.model().picks_its_mode() {
        return Some(words!("\n  {model:8} picks the set by itself").into());
    }
    let other = if mode.id == host.id { String::new() } else { format!(" ({})", mode.title) };
    Some(match bench.spell(Setting::Mode(mode.id)) {
        Some(spelling) => {
            let bytes = hex(&spelling.bytes).to_string();
            Fix { words: words!("\n  {model:8} {bytes}{other}"), remedies: vec![bench.remedy(switch, spelling)] }
        }
        None => {
            let by_hand = dissectors.model().setup().mode;
            words!("\n  {model:8} {by_hand}{other}").into()
        }
    })
}
