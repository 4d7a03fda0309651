//! Source code, in any of the languages that tills are written in.
//!
//! There is one reader for all of them. [`syntax`] turns lines into statements, knowing of a language little more than
//! how it writes strings and comments. [`machine`] runs these as far as their values are known, and [`report`] makes
//! traffic of what they did. What cannot be known becomes a gap with a name.

mod language;
mod machine;
mod report;
mod syntax;
mod value;

use language::{Dialect, Language};
use report::Report;
use syntax::{Lexer, Token, Tree};

use super::collector::Collector;
use super::pasted::numbers;
use super::text::{Evidence, LineReader, LogLine, scan};

pub struct Source {
    lexer: Lexer,
    program: Program,
    is_hex: bool,
}

/// The code that has not been run yet.
struct Program {
    language: Language,
    tree: Tree,
    report: Report,
}

impl Source {
    pub fn new(head: &[LogLine]) -> Self {
        let dialect = Dialect::of(head);
        let program = Program { language: dialect.language, tree: Tree::default(), report: Report::default() };
        // `[02, 05, 43]` is hex in brackets, since nobody pads decimal to two digits.
        let mut words = head.iter().flat_map(|line| numbers::words(line.text()));
        let is_hex =
            words.clone().all(|word| scan::hex_pair(word).is_some()) && words.any(|word| word.starts_with('0'));
        Self { lexer: Lexer::new(dialect), program, is_hex }
    }
}

impl Program {
    /// No paste fills the tree. What does is a table of data, which can be run in parts.
    fn push(&mut self, token: Token, line: u64, collector: &mut Collector) {
        if let Token::Doubt(doubt) = token {
            return collector.warning(&format!("line {line}: {doubt}"));
        }
        if self.tree.is_full_before(&token) {
            self.run(collector);
        }
        self.tree.push(token);
    }

    fn run(&mut self, collector: &mut Collector) {
        let statements = syntax::statements(self.tree.take(), self.language);
        self.report.give(&machine::run(&statements, self.language), collector);
    }
}

impl LineReader for Source {
    fn line(&mut self, line: &LogLine, collector: &mut Collector) -> Option<Evidence> {
        if line.is_filler() || line.has_control_bytes() || (line.starts && self.lexer.is_prose(line.text())) {
            return None;
        }
        self.lexer.line(line, &mut |token| self.program.push(token, line.number, collector));
        let is_like_code =
            line.text().starts_with(char::is_numeric) || line.text().contains(|c| "\"'`([{=#$&>\\".contains(c));
        Some(if is_like_code || !line.starts { Evidence::Typical } else { Evidence::Neutral })
    }

    /// A script that prints what it reads is shown as it goes. Code waits for its end.
    fn idle(&mut self, _start: &LogLine, collector: &mut Collector) {
        if self.program.tree.is_bare_data() {
            self.program.run(collector);
        }
    }

    fn finish(&mut self, collector: &mut Collector) {
        self.program.run(collector);
        self.program.report.finish(collector);
    }

    fn is_convinced(&self) -> bool {
        !self.is_hex && self.program.report.is_convincing()
    }
}
