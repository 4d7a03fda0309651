//! The step through the sale: each screen, with the frames that led to it.

use std::fmt::{self, Display};

use super::escape::escaped;
use super::page::Page;
use super::privacy::Reach;
use super::sale::{Description, ListedFrames};
use crate::output::{clock, counted};

impl Page<'_> {
    pub fn steps(&self) -> impl Display {
        fmt::from_fn(|f| {
            let is_one_step =
                |line: &ListedFrames, next: &ListedFrames| !line.ends_step && line.frames.end == next.frames.start;
            let mut listed_up_to = 0;
            for (number, lines) in (1..).zip(self.sale.lines.chunk_by(is_one_step)) {
                let (first, last) = (&lines[0], &lines[lines.len() - 1]);
                let worst = lines.iter().filter_map(|line| line.marks.worst()).max();
                writeln!(f, "<article class=\"step {}\">", worst.map_or("", |worst| worst.name()))?;
                if let skipped @ 1.. = first.frames.start - listed_up_to {
                    writeln!(f, "<p class=\"cut\">{} left out here</p>", counted(skipped, "frame"))?;
                }
                let time = first.time.map(|time| format!(", {}", clock(time))).unwrap_or_default();
                let offset = first.span.start;
                writeln!(f, "<h3>Step {number} <small>from offset {offset}{time}</small></h3>")?;
                writeln!(f, "{}", self.screens("The screen", &last.meant, last.shown.as_ref()))?;
                self.table(f, lines)?;
                writeln!(f, "</article>")?;
                listed_up_to = last.frames.end;
            }
            Ok(())
        })
    }

    fn table(&self, f: &mut fmt::Formatter<'_>, lines: &[ListedFrames]) -> fmt::Result {
        writeln!(
            f,
            "<table class=\"frames\"><thead><tr><th>Offset</th><th>Route</th><th>Bytes</th>\
             <th>Mnemonic</th><th>Meaning</th></tr></thead><tbody>"
        )?;
        lines.iter().try_for_each(|line| self.row(f, line))?;
        writeln!(f, "</tbody></table>")
    }

    fn row(&self, f: &mut fmt::Formatter<'_>, line: &ListedFrames) -> fmt::Result {
        let route = if line.is_from_host() { line.route.name() } else { "device" };
        write!(
            f,
            "<tr id=\"frame-{}\" class=\"{}\"><td>{}</td><td class=\"{route}\">{route}</td>",
            line.frames.start,
            line.marks.worst().map_or("", |worst| worst.name()),
            line.span.start,
        )?;
        let size = counted(line.span.end - line.span.start, "byte");
        match &line.words {
            Description::Receipt(ops) => {
                let ops = ops.iter().map(|op| op.name()).collect::<Vec<_>>().join(", ");
                write!(f, "<td><i>{size}</i></td><td></td><td><i>receipt, left out ({ops})</i>")?;
            }
            Description::Frame { has_content: true, .. } if self.sale.reach == Reach::Display => {
                write!(f, "<td><i>{size}</i></td><td></td><td><i>left out: it may be a receipt</i>")?;
            }
            Description::Frame { hex, mnemonic, summary, .. } => {
                let (mnemonic, summary) = (escaped(mnemonic), escaped(summary));
                write!(f, "<td>{hex}</td><td>{mnemonic}</td><td>{summary}")?;
            }
        }
        for (code, severity) in &line.marks.0 {
            write!(f, " <a class=\"badge {severity}\" href=\"#{code}\">{code}</a>")?;
        }
        writeln!(f, "</td></tr>")
    }
}
