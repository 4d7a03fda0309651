//! What `show` shares with the other commands that write for a display.

use std::time::Duration;
use std::{io, thread};

use anyhow::ensure;

use crate::cli::message;
use crate::dissector::{CommandSet, Dissectors, Op};
use crate::encode::{Caveat, Pole};
use crate::output::caveats;
use crate::output::script::Script;
use crate::tap::{Player, Remark};
use crate::wire::CharacterFormat;

/// How long a display may be deaf after a reset, going by what drivers wait.
const RESET_TIME: Duration = Duration::from_millis(100);

/// The set called `name`, which the model must have: bytes in any other would show as garbage.
pub fn mode_named<'d>(dissectors: &'d Dissectors, name: &str) -> anyhow::Result<&'d CommandSet> {
    let mode = dissectors.set(name)?;
    let modes: Vec<_> = dissectors.modes().map(CommandSet::name).collect();
    ensure!(mode.is_on_model, "a {} has no {} mode; it has {}", dissectors.model(), mode.name(), modes.join(", "));
    Ok(mode)
}

/// `pole`, on a line with `format`.
pub fn on_line(pole: Pole<'_>, format: CharacterFormat) -> anyhow::Result<Pole<'_>> {
    ensure!(format.data_bits >= 7, "a line of {format} has too few bits for text");
    Ok(Pole { format, ..pole })
}

pub fn tell(remark: Remark) {
    message::remark(remark.event());
}

pub fn remark_on(caveat: &Caveat, pole: Pole<'_>) -> Remark {
    let words = caveats::words(caveat, pole);
    if caveats::is_warning(caveat) { Remark::Warning(words) } else { Remark::Note(words) }
}

/// Sends `script`, and gives the display time after a reset.
pub fn send(script: &Script, player: &mut Player) -> io::Result<()> {
    for lines in script.lines.split_inclusive(|line| line.op == Op::Reset) {
        player.send(None, &lines.iter().flat_map(|line| line.bytes.iter().copied()).collect::<Vec<_>>())?;
        if lines.last().is_some_and(|line| line.op == Op::Reset) {
            player.drain()?;
            thread::sleep(RESET_TIME);
        }
    }
    Ok(())
}
