//! The findings with their fixes, each root cause with its consequences folded under it.

use std::fmt::{self, Display};

use super::escape::escaped;
use super::page::Page;
use super::privacy::Reach;
use super::sale::{ListedFrames, abridged_hex};
use crate::diagnose::{Advice, Code, Finding};
use crate::output::{clock, counted};

impl Page<'_> {
    pub fn findings(&self) -> impl Display {
        fmt::from_fn(|f| {
            let findings = self.report.findings();
            if findings.is_empty() {
                return Ok(());
            }
            writeln!(f, "<section><h2>Findings</h2>")?;
            for root in findings.iter().filter(|finding| finding.caused_by.is_none()) {
                let effects: Vec<_> = findings.iter().filter(|other| other.caused_by == Some(root.code)).collect();
                self.open_finding(f, root)?;
                if !effects.is_empty() {
                    let count = counted(effects.len() as u64, "consequence");
                    writeln!(f, "<details><summary>{count} of this</summary>")?;
                    for effect in effects {
                        self.open_finding(f, effect)?;
                        writeln!(f, "</article>")?;
                    }
                    writeln!(f, "</details>")?;
                }
                writeln!(f, "</article>")?;
            }
            writeln!(f, "</section>")
        })
    }

    fn open_finding(&self, f: &mut fmt::Formatter<'_>, finding: &Finding) -> fmt::Result {
        let Finding { code, severity, count, offset, .. } = finding;
        writeln!(
            f,
            "<article class=\"finding {severity}\" id=\"{code}\"><h3><span class=\"badge {severity}\">\
             {severity}</span> {code} <small>{}</small></h3>",
            counted(*count, "time")
        )?;
        let is_private = self.may_quote_receipt(finding);
        let Advice { message, fix, .. } = &*finding.advice;
        let [message, fix] = [message, fix].map(|words| if is_private { words.discreet() } else { words.to_string() });
        writeln!(f, "<p class=\"message\">{}</p>", escaped(message))?;

        f.write_str("<dl><dt>At</dt><dd>")?;
        match self.host_lines().find(|line| line.span.contains(offset)) {
            Some(line) => write!(f, "<a href=\"#frame-{}\">offset {offset}</a>", line.frames.start)?,
            None => write!(f, "offset {offset}")?,
        }
        finding.time.map_or(Ok(()), |time| write!(f, ", {}", clock(time)))?;
        if !is_private {
            write!(f, ": <code>{}</code>", abridged_hex(&finding.bytes))?;
        }
        f.write_str("</dd>")?;
        f.write_str("<dt>Fix</dt><dd class=\"fix\">")?;
        for (index, line) in fix.lines().enumerate() {
            match line.strip_prefix("  ") {
                Some(listed) => write!(f, "<pre>{}</pre>", escaped(listed))?,
                None if index == 0 => escaped(line).fmt(f)?,
                None => write!(f, "<div>{}</div>", escaped(line))?,
            }
        }
        f.write_str("</dd>")?;
        writeln!(f, "</dl>")
    }

    /// Where there are receipts, a finding is quoted only if all its bytes are known to be something else.
    fn may_quote_receipt(&self, finding: &Finding) -> bool {
        let is_open = |offset| self.host_lines().any(|line| line.span.contains(&offset) && !line.is_receipt());
        let mut quoted = finding.offset..finding.offset + finding.bytes.len().max(1) as u64;
        match self.sale.reach {
            Reach::Nowhere => false,
            // That check reads on far beyond its finding's bytes, whatever their route.
            Reach::Printer => finding.code == Code::LineSettings || !quoted.all(is_open),
            Reach::Both | Reach::Display => true,
        }
    }

    fn host_lines(&self) -> impl Iterator<Item = &ListedFrames> {
        self.sale.lines.iter().filter(|line| line.is_from_host())
    }
}
