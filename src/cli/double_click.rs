//! A start from Explorer, whose window would close before anyone could read it.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::system;

const WELCOME: &str = "\
poletap tells you why a customer display shows garbage. It runs in a command prompt.

1. Open the folder that holds poletap.exe, type cmd into its address bar, and press Enter.
2. In the window that opens, type one of these:

   poletap ports                           lists the serial ports
   poletap diagnose capture.log            explains a log of what the till sent
   poletap tap --host COM3 --device COM4   watches the line between the till and the display
   poletap --help                          lists all commands

Or drop a log onto poletap.exe.";

/// Deals with a double click, and with a file that was dropped on the program. `run` takes a whole command line.
pub fn run_from_explorer(run: impl FnOnce(Vec<OsString>) -> ExitCode) -> Option<ExitCode> {
    if !(system::is_alone_on_console() && io::stdin().is_terminal() && io::stdout().is_terminal()) {
        return None;
    }
    let status = match &Vec::from_iter(env::args_os().skip(1))[..] {
        [] => {
            say(WELCOME);
            ExitCode::SUCCESS
        }
        [file] if Path::new(file).is_absolute() => run(vec!["poletap".into(), "diagnose".into(), file.clone()]),
        // A shortcut or a scheduled task, which nobody may be there to answer.
        _ => return None,
    };
    say("\nPress Enter to close this window.");
    let _ = io::stdin().read_line(&mut String::new());
    Some(status)
}

fn say(text: &str) {
    // If this fails, the window has been closed already.
    let _ = writeln!(io::stdout(), "{text}");
}
