//! How to bring the two ends of a line to the same settings.

use super::{Bench, Edit, Fix};
use crate::dissector::{Setup, hex};
use crate::encode::{Setting, Spelling};
use crate::uart::Port;

/// The ways to change the display's side, after `advice` for the host's. `host` is how that sends, if that is known.
pub fn mend_line(bench: Bench<'_>, advice: Fix, host: Option<Port>, display: Port) -> Fix {
    let models = bench.real_models();
    let way = |bench: &Bench<'_>| {
        let (model, Setup { rates, formats, line, .. }) =
            (bench.model()?.to_string(), bench.dissectors.model().setup());
        let Some(host) = host else {
            let command = rates
                .iter()
                .find_map(|&baud| Some((baud, bench.spell(Setting::Baud(baud)).filter(|_| baud == display.baud)?)));
            return Some(match command {
                Some((baud, spelling)) => {
                    let bytes = hex(&spelling.bytes).to_string();
                    words!("\n  {model:8} {bytes} stores {baud} baud, if it is sent at the rate that the display is at")
                        .into()
                }
                None => words!("\n  {model:8} is set {line}").into(),
            });
        };
        let (baud, format) = (host.baud, host.format);
        let lacks_rate = !rates.is_empty() && !rates.contains(&baud);
        if lacks_rate || (!formats.is_empty() && !formats.contains(&format.to_string())) {
            return Some(words!("\n  {model:8} cannot be set to {baud} {format}").into());
        }
        // The rate comes last, as nothing after it would be understood.
        let changes =
            [(format != display.format, Setting::Format(format)), (baud != display.baud, Setting::Baud(baud))];
        let mut needed = changes.into_iter().filter_map(|(differs, setting)| differs.then_some(setting));
        Some(match needed.try_fold(Spelling::default(), |all, setting| Some(all.then(bench.spell(setting)?))) {
            Some(spelling) => {
                let (bytes, Port { baud, format }) = (hex(&spelling.bytes).to_string(), display);
                let words = words!("\n  {model:8} {bytes}, sent at {baud} {format}; it is stored");
                Fix { words, remedies: vec![bench.remedy(Edit::before(0), spelling)] }
            }
            None => words!("\n  {model:8} {line}").into(),
        })
    };
    let mut ways: Vec<Fix> = models.iter().filter_map(way).collect();
    // Of the displays that it may be, only those with a command are worth a line each.
    if bench.model().is_none() {
        ways.retain(|way| !way.remedies.is_empty());
    }
    let lead = match (ways.is_empty(), bench.model()) {
        (true, _) => {
            words!("\nThe display's side is set with its jumpers or its set-up program; `poletap probe` finds it.")
        }
        (false, Some(_)) => words!("\nTo change the display's side instead:"),
        (false, None) => words!("\nTo change the display's side instead, use its jumpers or its set-up program, or:"),
    };
    let warned = models
        .iter()
        .filter(|it| bench.model().is_some() || ways.iter().any(|way| way.remedies[0].model == it.model()));
    let cautions: Vec<_> = warned
        .filter_map(Bench::model)
        .flat_map(|model| {
            model
                .setup()
                .cautions
                .into_iter()
                .map(move |caution| Fix::from(words!("\nTake care with a {model}: {caution}.")))
        })
        .collect();
    ways.into_iter().chain(cautions).fold(advice.and(lead), Fix::and)
}
