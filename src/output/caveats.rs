//! Caveats in words.

use std::fmt::{self, Display};

use crate::dissector::Model;
use crate::encode::{Caveat, Feature, Mistake, Pole};
use crate::language::Encoding;

/// The most characters that a message lists.
const MAX_LISTED: usize = 8;

/// Whether something that was meant does not arrive, or may arrive wrong.
pub(crate) fn is_warning(caveat: &Caveat) -> bool {
    !matches!(
        caveat,
        Caveat::AssumedPage(_)
            | Caveat::AmountOnly
            | Caveat::Withheld(_)
            | Caveat::Senseless
            | Caveat::Reread { .. }
            | Caveat::Mended(_)
    )
}

pub(crate) fn words(caveat: &Caveat, pole: Pole<'_>) -> String {
    let display = display(pole);
    match caveat {
        Caveat::Lacks(feature) => format!("{display} {}", lack(*feature)),
        Caveat::Respelt(pairs) => {
            let listed = pairs.iter().take(MAX_LISTED).map(|(from, to)| format!("{from:?} as \"{}\"", to.trim_end()));
            let more = if pairs.len() > MAX_LISTED { ", and more" } else { "" };
            format!(
                "{display} lacks some characters, which are written otherwise: {}{more}. If it starts in a page that \
                 has them, name that with --code-page",
                listed.collect::<Vec<_>>().join(", ")
            )
        }
        Caveat::AssumedPage(page) => {
            format!("{display} cannot be told a code page, and is taken to be in {page}; --code-page names another")
        }
        Caveat::PageDiffers(page, models) => {
            format!("the command for {page} gives other characters on {}; --model names the display", listed(models))
        }
        Caveat::Dialect { mnemonic, maker } => {
            format!("only {maker} displays are known to have {mnemonic}; --model names the display")
        }
        Caveat::Unlisted { mnemonic, models } => {
            format!("{mnemonic} gives garbage on {}; --model names the display", listed(models))
        }
        Caveat::CutOff => "some text is too long for its row, and is cut".into(),
        Caveat::RowsLeftOut => format!("{display} has too few rows, so it shows the last ones"),
        Caveat::AmountOnly => format!("{display} has only digits, so it shows the last amount of each screen"),
        Caveat::AmountTooLong => format!("an amount has more digits than {display}, which shows dashes instead"),
        Caveat::Unwritable => format!("some row cannot be written with the commands of {display}"),
        Caveat::NoPrinter => {
            format!("receipts are lost, as {display} passes nothing on; give the printer a port of its own")
        }
        Caveat::SelectorInReceipt => {
            "a receipt holds the display's selector; a display that knows no printer commands cuts it there".into()
        }
        Caveat::Withheld(mnemonic) => format!("the host's {mnemonic} is not passed on"),
        Caveat::Senseless => {
            "some of the host's bytes mean nothing, and are left out; `poletap diagnose` lists them".into()
        }
        Caveat::Reread { meant: Encoding::Utf8, .. } => "the host's text is read as UTF-8".into(),
        Caveat::Reread { meant: Encoding::Page(page), instead_of } => format!(
            "the host's text looks like {page} rather than {instead_of}, and is read so; --host-code-page settles it"
        ),
        Caveat::Mended(mistake) => format!("mended: the host {}", habit(*mistake)),
    }
}

/// As in "the LD220 in ESC/POS mode".
pub(crate) fn display(pole: Pole<'_>) -> impl Display {
    let model = if pole.is_of_known_model() { pole.dissectors.model().title() } else { "display" };
    let mode = pole.mode.title();
    fmt::from_fn(move |f| write!(f, "the {model} in {mode} mode"))
}

pub(crate) fn listed(models: &[Model]) -> String {
    models.iter().map(Model::to_string).collect::<Vec<_>>().join(", ")
}

fn lack(feature: Feature) -> &'static str {
    match feature {
        Feature::Annunciators => "has no annunciators",
        Feature::Blinking => "cannot blink in that way",
        Feature::Brightness => "has no command for the brightness",
        Feature::Clock => "has no clock, so the time stands still",
        Feature::Cursor => "cannot show the cursor here",
        Feature::Glyphs => "has no user-defined glyphs, or only stored ones, so a block stands for each",
        Feature::Lamps => "has no such lamps",
        Feature::Marquee => "cannot scroll that row, so the start of its text stands still",
        Feature::Reverse => "has no reverse characters",
        Feature::Rolling => "gets no command to roll the screen, which stands still",
    }
}

fn habit(mistake: Mistake) -> &'static str {
    match mistake {
        Mistake::DigitForNumber => "sends a digit where a number belongs",
        Mistake::FeedAfterWrap => "sends LF after a full row, when the cursor has moved on already",
        Mistake::FeedWithoutReturn => "ends a row with LF alone",
        Mistake::MoveInStringMode => "moves the cursor in string mode",
        Mistake::ReturnBeforeFeed => "has a port that turns 0A into 0D 0A",
        Mistake::OpenString => "leaves a string without its end",
    }
}
