//! Fills in the page's template.

use std::fmt::{self, Display};
use std::io::{self, Write};

use super::escape::escaped;
use super::privacy::{Reach, masked_picture};
use super::sale::{Excerpts, Sale};
use super::selection::CONTEXT;
use super::vfd::Vfd;
use crate::diagnose::{Comparison, Report, Severity};
use crate::output::counted;
use crate::output::gallery::caption;
use crate::output::report::{checklist, closest};
use crate::screen::Picture;

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

const MASKING: &str = "<p class=\"remarks\">On these screens, * stands for a character that is left out \
                       because it may be part of a receipt.</p>";

pub(super) struct Page<'a> {
    pub report: &'a Report,
    pub sale: Excerpts,
    vfd: Vfd,
}

/// Writes the page for `report`, and the `sale` that it is about.
pub(crate) fn write_page(mut out: impl Write, report: &Report, sale: Sale<'_>) -> io::Result<()> {
    let page = Page { report, sale: sale.finish(), vfd: Vfd::default() };
    // Only the template is searched for slots, never what fills them.
    let mut rest = TEMPLATE;
    while let Some((text, after)) = rest.split_once("{{")
        && let Some((slot, after)) = after.split_once("}}")
    {
        write!(out, "{text}{}", page.slot(slot))?;
        rest = after;
    }
    out.write_all(rest.as_bytes())
}

impl Page<'_> {
    fn slot(&self, name: &str) -> impl Display {
        fmt::from_fn(move |f| match name {
            "style" => f.write_str(STYLE),
            "script" => f.write_str(SCRIPT),
            "version" => f.write_str(env!("CARGO_PKG_VERSION")),
            "status" => f.write_str(self.status()),
            "verdict" => escaped(self.report.verdict()).fmt(f),
            "facts" => self.facts(f),
            "screens" => self.telling_screens(f),
            "masking" if self.masks_screens() => f.write_str(MASKING),
            "masking" => Ok(()),
            "seen" => self.seen(f),
            "modes" => self.modes(f),
            "findings" => self.findings().fmt(f),
            "checklist" => self.checklist(f),
            "steps" => self.steps().fmt(f),
            "omissions" => self.omissions(f),
            "shapes" => self.vfd.definitions().fmt(f),
            _ => unreachable!("the template has an unknown slot, {name}"),
        })
    }

    fn status(&self) -> &'static str {
        self.report.severity().filter(|_| !self.report.is_healthy()).map_or("healthy", Severity::name)
    }

    fn facts(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let facts = [
            ("The host speaks", self.report.set.as_deref().unwrap_or("no known set").to_owned()),
            ("The display's mode", self.report.mode.as_deref().unwrap_or("not given").to_owned()),
            ("From the host", counted(self.sale.host_bytes, "byte")),
            ("From the device", counted(self.sale.device_bytes, "byte")),
            ("Frames", self.sale.frames.to_string()),
        ];
        facts.iter().try_for_each(|(name, value)| writeln!(f, "<div><dt>{name}</dt><dd>{}</dd></div>", escaped(value)))
    }

    /// One screen under `title`, or both if the display shows something other than was meant.
    pub fn screens(&self, title: &str, meant: &Picture, shown: Option<&Picture>) -> impl Display {
        fmt::from_fn(move |f| {
            f.write_str("<div class=\"screens\">")?;
            let mut figure = |title, picture: &Picture| match self.sale.reach {
                Reach::Display => self.vfd.figure(title, &masked_picture(picture)).fmt(f),
                _ => self.vfd.figure(title, picture).fmt(f),
            };
            match shown.filter(|shown| !shown.reads_as(meant)) {
                Some(shown) => {
                    figure("The host meant", meant)?;
                    figure("The display shows", shown)?;
                }
                None => figure(title, meant)?,
            }
            f.write_str("</div>")
        })
    }

    fn telling_screens(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Report { comparison, screen, .. } = self.report;
        match (comparison, screen) {
            (None, None) => Ok(()),
            (Some(Comparison { meant, shown }), _) => {
                let meant_safely = self.safe(meant, Reach::Both);
                // A display in the wrong mode may miss the selector, and show what is for the printer.
                let shown = self.safe(shown, Reach::Printer);
                self.screens("The display shows", &meant_safely, Some(&shown)).fmt(f)
            }
            (None, Some(screen)) if self.report.is_healthy() => {
                self.screens("The display should end on", &self.safe(screen, Reach::Both), None).fmt(f)
            }
            (None, Some(screen)) => self.screens("The display shows", &self.safe(screen, Reach::Both), None).fmt(f),
        }
    }

    /// The diagnosis draws its pictures with receipts and all. Once those have got as far as `risk`, a
    /// picture is shown only if it also came about without them.
    fn safe(&self, picture: &Picture, risk: Reach) -> Picture {
        let mut own = self.sale.lines.iter().flat_map(|line| line.shown.iter().chain([&line.meant]));
        if self.sale.reach < risk || own.any(|own| own == picture) { picture.clone() } else { masked_picture(picture) }
    }

    fn masks_screens(&self) -> bool {
        let may_miss_selector =
            self.sale.reach == Reach::Printer && (self.report.comparison.is_some() || !self.report.modes.is_empty());
        may_miss_selector || self.sale.reach >= Reach::Both
    }

    fn seen(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.report.seen.is_empty() {
            return Ok(());
        }
        writeln!(f, "<section><h2>The modes that come closest to what was seen</h2><ol class=\"seen\">")?;
        for (likeness, modes) in closest(&self.report.seen) {
            let (share, modes) = (likeness.similarity, escaped(modes));
            write!(f, "<li><b>{:.0}%</b><meter value=\"{share:.2}\"></meter>", 100.0 * share)?;
            write!(f, "<span>{modes}</span>")?;
            if self.sale.reach == Reach::Nowhere {
                write!(f, "<samp>{}</samp>", escaped(likeness.rows.join("\n")))?;
            }
            writeln!(f, "</li>")?;
        }
        writeln!(f, "</ol></section>")
    }

    fn modes(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.report.modes.is_empty() || self.report.screen.is_none() {
            return Ok(());
        }
        writeln!(f, "<section><h2>If the display shows garbage, find it here</h2><div class=\"screens gallery\">")?;
        for exhibit in &self.report.modes {
            // A display in the wrong mode may miss the selector, and show what is for the printer.
            let picture = self.safe(&exhibit.picture, if exhibit.is_right { Reach::Both } else { Reach::Printer });
            let picture = if self.sale.reach == Reach::Display { masked_picture(&picture) } else { picture };
            self.vfd.figure(&caption(exhibit), &picture).fmt(f)?;
        }
        writeln!(
            f,
            "</div><p>For the cure, run <code>poletap diagnose</code> again with that mode as <code>--mode</code>.</p></section>"
        )
    }

    fn checklist(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.report.is_healthy() {
            return Ok(());
        }
        writeln!(f, "<section><h2>If the display is still wrong, check what bytes cannot show</h2>")?;
        writeln!(f, "<ul class=\"checklist\">")?;
        for item in checklist(self.report) {
            writeln!(f, "<li><label><input type=\"checkbox\"><span>{}</span></label></li>", escaped(item))?;
        }
        writeln!(f, "</ul></section>")
    }

    fn omissions(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Excerpts { lines, frames, reach, .. } = &self.sale;
        let listed: u64 = lines.iter().map(|line| line.frames.end - line.frames.start).sum();
        match frames - listed {
            0 => writeln!(f, "<li>The steps cover the whole capture.</li>")?,
            skipped => writeln!(
                f,
                "<li>{skipped} of the {frames} frames are left out, to keep the page small. It has the \
                 opening, the end, and {CONTEXT} frames on either side of the first findings. The \
                 findings count the whole capture.</li>"
            )?,
        }
        let what = match reach {
            Reach::Nowhere => None,
            Reach::Printer => Some("Receipts are left out, as they may be personal."),
            Reach::Both => Some(
                "Receipts are left out, as they may be personal. So is all text that went to the \
                 display and the printer at once: the screens have * in its place.",
            ),
            Reach::Display => Some(
                "A receipt, which may be personal, went to the display. Nothing tells it from the \
                 display's own text, so all text is left out: the screens have * in its place.",
            ),
        };
        if let Some(what) = what {
            writeln!(f, "<li>{what} <code>--include-receipts</code> puts them in.</li>")?;
        }
        writeln!(f, "<li>A long frame ends in “…”. <code>poletap decode --format json</code> has all its bytes.</li>")
    }
}
