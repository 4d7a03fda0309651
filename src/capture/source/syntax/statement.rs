//! Cuts tokens into statements, and puts each under the `if`, loop or function that it belongs to.

use std::iter::Peekable;
use std::mem;
use std::rc::Rc;

use super::token::{Bracket, Token, parts};
use crate::capture::source::language::Language;

/// The most statements that are inside each other without braces.
const MAX_DEPTH: usize = 8;

/// How often a statement runs the ones under it. The greater, the less is known.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flow {
    Once,
    /// Once, if all is well: `if (port.IsOpen)`.
    Guard,
    /// In place of some others.
    Branch,
    Loop,
    /// Only if something fails.
    Handler,
}

const FLOWS: &[(Flow, &[&str])] = &[
    (Flow::Once, &["try", "finally", "using", "with", "lock", "synchronized", "switch"]),
    (Flow::Guard, &["if"]),
    (Flow::Branch, &["else", "elif", "elseif", "case", "default"]),
    (Flow::Loop, &["for", "foreach", "while", "do"]),
    (Flow::Handler, &["catch", "except"]),
];
const FUNCTION_WORDS: &[&str] = &["def", "function", "sub", "procedure", "fn", "func", "fun"];

pub enum Kind {
    Simple,
    Control(Flow),
    Function { name: Rc<str>, parameters: Vec<Rc<str>> },
}

pub struct Statement {
    pub line: u64,
    indent: usize,
    pub kind: Kind,
    pub tokens: Vec<Token>,
    pub body: Vec<Statement>,
}

impl Statement {
    /// Whether `test` holds for any token in it or under it.
    pub fn any(&self, test: &mut dyn FnMut(&Token) -> bool) -> bool {
        self.tokens.iter().any(|token| token.any(test)) || self.body.iter().any(|statement| statement.any(test))
    }
}

pub fn statements(tokens: Vec<Token>, language: Language) -> Vec<Statement> {
    Cutter { language, line: 1, indent: 0 }.block(tokens)
}

struct Cutter {
    language: Language,
    /// Where the latest token is.
    line: u64,
    indent: usize,
}

impl Cutter {
    fn block(&mut self, tokens: Vec<Token>) -> Vec<Statement> {
        let mut flat: Vec<Statement> = Vec::new();
        let (mut is_ended, mut is_new_line) = (true, false);
        for token in tokens {
            let (line, indent) = (self.line, self.indent);
            let open = flat.last_mut().filter(|_| !is_ended);
            let Some(token) = self.refined(token, open.as_ref().and_then(|it| it.tokens.last())) else {
                is_new_line = true;
                continue;
            };
            is_ended = matches!(token, Token::Symbol(";") | Token::Block(_));
            match open {
                _ if token.is(";") => {}
                Some(open) if !is_new_line || self.goes_on(&open.tokens, &token) => open.tokens.push(token),
                _ => flat.push(Statement { line, indent, kind: Kind::Simple, tokens: vec![token], body: Vec::new() }),
            }
            is_new_line = false;
        }
        let (mut flat, mut nested) = (flat.into_iter().peekable(), Vec::new());
        while let Some(statement) = flat.next() {
            nested.push(nest(statement, &mut flat, 0));
        }
        nested
    }

    /// `token`, with the lines taken out of it and its blocks made. `None` for the start of a line.
    fn refined(&mut self, token: Token, before: Option<&Token>) -> Option<Token> {
        Some(match token {
            Token::Line { number, indent } => {
                (self.line, self.indent) = (number, indent);
                return None;
            }
            Token::Group(Bracket::Curly, inside) if !self.is_list(&inside, before) => Token::Block(self.block(inside)),
            Token::Group(bracket, inside) => {
                let mut tokens = Vec::with_capacity(inside.len());
                for token in inside {
                    let token = self.refined(token, tokens.last());
                    tokens.extend(token);
                }
                Token::Group(bracket, tokens)
            }
            other => other,
        })
    }

    fn is_list(&self, inside: &[Token], before: Option<&Token>) -> bool {
        let first = inside.iter().find(|token| !matches!(token, Token::Line { .. }));
        let is_literal = matches!(first, Some(Token::Number { .. } | Token::Character(_) | Token::Junk));
        let is_value = matches!(before, Some(Token::Symbol("=" | "," | ">") | Token::Group(Bracket::Square, _)));
        let has = |symbol| inside.iter().any(|token| token.is(symbol));
        self.language == Language::Basic || (!has(";") && (is_literal || is_value || has(",")))
    }

    /// Whether `next`, at the start of a line, belongs to the statement `before` it.
    fn goes_on(&self, before: &[Token], next: &Token) -> bool {
        let is_assignment = || before.iter().take(MAX_DEPTH).any(|token| token.is("="));
        match (before.last(), next) {
            // Basic's `With` starts statements with a dot, and `Print` may end in a semicolon.
            (_, Token::Symbol(".")) => self.language != Language::Basic,
            (Some(Token::Symbol("~")), _) if before[0].is_word(&["print"]) => false,
            (Some(Token::Symbol("+" | "~" | "." | "," | "=" | ":=" | "+=" | "|" | "%")), _) => true,
            (_, Token::Symbol("+" | "~" | ",") | Token::Block(_)) => true,
            (Some(Token::Group(Bracket::Square | Bracket::Round, _)), Token::Group(Bracket::Curly, _)) => {
                is_assignment()
            }
            (Some(Token::Text(_)), Token::Text(_)) => self.language == Language::C && is_assignment(),
            _ => false,
        }
    }
}

/// Gives a heading its body: a block, the rest of its line, or the `following` lines that are indented further.
fn nest(
    mut statement: Statement,
    following: &mut Peekable<impl Iterator<Item = Statement>>,
    depth: usize,
) -> Statement {
    let heading = control(&statement.tokens).or_else(|| function(&statement.tokens));
    let Some((kind, length)) = heading.filter(|_| depth < MAX_DEPTH) else { return statement };
    let (line, indent) = (statement.line, statement.indent);
    let mut rest = statement.tokens.split_off(length);
    match rest.as_mut_slice() {
        [Token::Block(body)] => statement.body = mem::take(body),
        [] => {
            // A paste may have lost its indentation, and a loop must not pass for nothing.
            let needs_body = matches!(kind, Kind::Control(Flow::Branch | Flow::Loop));
            while let Some(next) =
                following.next_if(|it| it.indent > indent || (needs_body && statement.body.is_empty()))
            {
                statement.body.push(nest(next, following, depth + 1));
            }
        }
        _ => {
            let inline = Statement { line, indent, kind: Kind::Simple, tokens: rest, body: Vec::new() };
            statement.body.push(nest(inline, following, depth + 1));
        }
    }
    Statement { kind, ..statement }
}

/// The kind of an `if`, a loop or the like, and how many tokens its heading has.
fn control(tokens: &[Token]) -> Option<(Kind, usize)> {
    let (first, rest) =
        tokens.split_first().filter(|(_, rest)| !rest.first().is_some_and(|it| it.is_any(&["=", "."])))?;
    let &(flow, _) = FLOWS.iter().find(|(_, words)| first.is_word(words))?;
    let word = rest.iter().position(|it| it.is_word(&["then", "do"]) || it.is(":")).map(|at| at + 2);
    let length = match rest {
        [Token::Symbol(":"), ..] => 2,
        _ if first.is_word(&["else", "try", "finally"]) => 1,
        [Token::Group(Bracket::Round, _), Token::Name(_), ..] if word.is_none() => 2,
        [.., Token::Block(_)] => tokens.len() - 1,
        _ => word.unwrap_or(tokens.len()),
    };
    Some((Kind::Control(flow), length))
}

/// The name and the parameters of a function that `tokens` define, and how many tokens its heading has.
fn function(tokens: &[Token]) -> Option<(Kind, usize)> {
    let has_block = matches!(tokens.last(), Some(Token::Block(_)));
    let at = tokens
        .iter()
        .position(|it| matches!(it, Token::Group(Bracket::Round, _) | Token::Block(_)))
        .unwrap_or(tokens.len());
    let (before, after) = tokens.split_at(at);
    let list = if let [Token::Group(_, list), ..] = after { list.as_slice() } else { &[] };
    let name = match before {
        [.., Token::Name(name), Token::Symbol("=")] if has_block => name,
        [first, ..] if first.is_word(&["end", "exit"]) => return None,
        [words @ .., Token::Name(name)] if !words.iter().any(|it| it.is("=") || it.is_word(&["new"])) => {
            let is_declared = words.iter().any(|it| it.is_word(FUNCTION_WORDS));
            (is_declared || (has_block && after.len() > 1 && !words.last().is_some_and(|it| it.is("."))))
                .then_some(name)?
        }
        _ => return None,
    };
    let parameter = |part: &[Token]| {
        let declared = part.split(|it| it.is_any(&[":", "="]) || it.is_word(&["as"])).next()?;
        declared.iter().rev().find_map(Token::name).filter(|name| !["self", "void"].contains(name)).map(Rc::from)
    };
    // Python may have the body behind the colon, where Pascal has a type.
    let colon = tokens.iter().position(|it| it.is(":")).filter(|_| before.iter().any(|it| it.is_word(&["def"])));
    let length = colon.map_or(tokens.len() - usize::from(has_block), |at| at + 1);
    Some((Kind::Function { name: name.clone(), parameters: parts(list).filter_map(parameter).collect() }, length))
}
