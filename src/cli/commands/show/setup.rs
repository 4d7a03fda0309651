//! The options of `show` that change how a model is set up.

use std::num::NonZeroU32;

use anyhow::{Context, bail, ensure};

use crate::charset::CodePage;
use crate::cli::speaking::mode_named;
use crate::dissector::{Dissectors, Model, Op};
use crate::encode::{Pole, Setting, selectable_pages};
use crate::output::caveats;
use crate::output::script::Script;
use crate::tap::Remark;
use crate::wire::CharacterFormat;

/// One at a time, as the display may take nothing more at its old settings.
#[derive(clap::Args)]
#[group(id = "setup", multiple = false)]
#[command(next_help_heading = "Setting a model up")]
pub struct SetupArgs {
    /// Switch the display to this command set
    #[arg(long, value_name = "SET")]
    switch_to: Option<String>,

    /// Store this baud rate
    #[arg(long, value_name = "RATE")]
    store_baud: Option<NonZeroU32>,

    /// Store these data bits and this parity
    #[arg(long, value_name = "8N1")]
    store_line: Option<CharacterFormat>,

    /// Store this code page, for every power-on
    #[arg(long, value_name = "PAGE")]
    store_page: Option<CodePage>,
}

impl SetupArgs {
    /// The bytes for the option that is given, if one is.
    pub fn bytes(&self, pole: Pole<'_>) -> anyhow::Result<Option<Vec<u8>>> {
        let Some(settings) = self.settings(pole)? else { return Ok(None) };
        if !pole.is_of_known_model() {
            let can = |&model: &Model| {
                let dissectors = Dissectors::shared(model);
                let pole = Pole::new(dissectors, dissectors.factory_mode());
                matches!(self.settings(pole), Ok(Some(settings)) if spell(&settings, pole).is_some())
            };
            let able: Vec<Model> = Model::real().filter(can).collect();
            ensure!(!able.is_empty(), "no model that poletap knows has a command for that");
            bail!("these bytes differ by model, so give --model; there is a command on {}", caveats::listed(&able));
        }
        spell(&settings, pole).map(Some).with_context(|| self.other_way(pole))
    }

    /// Any of these would do. A model may have a version of its own of a page.
    fn settings(&self, pole: Pole<'_>) -> anyhow::Result<Option<Vec<Setting>>> {
        let switch = self.switch_to.as_deref().map(|name| mode_named(pole.dissectors, name).context("--switch-to"));
        let stored_page = self.store_page.map(|page| {
            let versions = selectable_pages(pole.mode).into_iter().filter(|own| own.standard == page);
            [page.into()].into_iter().chain(versions).map(Setting::StoredPage).collect()
        });
        let others = [
            switch.transpose()?.map(|set| Setting::Mode(set.id)),
            self.store_baud.map(|baud| Setting::Baud(baud.get())),
            self.store_line.map(Setting::Format),
        ];
        Ok(stored_page.or(others.into_iter().flatten().next().map(|setting| vec![setting])))
    }

    /// Why there are no bytes, and what to do instead.
    fn other_way(&self, pole: Pole<'_>) -> String {
        let model = pole.dissectors.model();
        let (title, setup) = (model.title(), model.setup());
        let has = |op| pole.mode.obeyed().any(|command| command.op == op && command.stored);
        let rates = setup.rates.iter().map(u32::to_string).collect::<Vec<_>>().join(", ");
        let (what, is_value_wrong, way) = match self {
            Self { switch_to: Some(_), .. } if model.picks_its_mode() => {
                return format!("the {title} picks its mode by itself");
            }
            Self { switch_to: Some(_), .. } => ("mode", has(Op::SwitchSet), setup.mode),
            Self { store_page: Some(_), .. } => ("code page", has(Op::CodePage), setup.page),
            Self { store_baud: Some(_), .. } if has(Op::Baud) => {
                return format!("the {title} has only the rates {rates}");
            }
            _ => ("line setting", has(Op::LineFormat), setup.line),
        };
        match is_value_wrong {
            true => format!("the {title} cannot store that {what}"),
            false => format!("the {title} has no command to store its {what}; if it can be changed, then {way}"),
        }
    }
}

fn spell(settings: &[Setting], pole: Pole<'_>) -> Option<Vec<u8>> {
    settings.iter().find_map(|setting| setting.spell(pole.mode)).map(|spelling| spelling.bytes)
}

/// What to know before sending `script`.
pub fn remarks(script: &Script, pole: Pole<'_>) -> Vec<Remark> {
    let lasting = match script.is_stored() {
        true => "the display stores this in its EEPROM, which wears: send it once, and not at every start",
        false => "the display does not store this: send it after every power-on",
    };
    let cautions = pole.dissectors.model().setup().cautions;
    [lasting.to_owned()].into_iter().chain(cautions).map(Remark::Note).collect()
}
