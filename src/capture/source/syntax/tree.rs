//! Matches brackets, forgiving those that a paste has lost at either end.

use std::mem;

use super::token::{Bracket, Token};

/// The most brackets that are open at once.
const MAX_DEPTH: usize = 24;
/// With this many tokens and characters, the tree is emptied between two lines.
const HEAVY: usize = 1 << 15;
/// With this many it is emptied inside a list or a string too. The longest TCP segment has fewer.
const FULL: usize = 5 * HEAVY;
/// With this many it is emptied anywhere.
const MAX_WEIGHT: usize = 6 * HEAVY;

#[derive(Default)]
pub struct Tree {
    top: Vec<Token>,
    open: Vec<(Bracket, Vec<Token>)>,
    weight: usize,
    line: u64,
}

impl Tree {
    pub fn push(&mut self, token: Token) {
        self.weight += 1 + match &token {
            Token::Text(cells) => cells.len(),
            Token::Name(name) => name.len() / size_of::<Token>(),
            Token::Hole(hole) => hole.tokens.len(),
            _ => 0,
        };
        if let Token::Line { number, .. } = token {
            self.line = number;
        }
        if let Some(bracket) = Bracket::ALL.into_iter().find(|it| token.is(it.symbols().0)) {
            if self.open.len() < MAX_DEPTH { self.open.push((bracket, Vec::new())) } else { self.add(Token::Junk) }
        } else if let Some(bracket) = Bracket::ALL.into_iter().find(|it| token.is(it.symbols().1)) {
            match self.open.iter().rposition(|(open, _)| *open == bracket) {
                Some(depth) => self.close_to(depth),
                None => self.add(Token::Symbol(";")),
            }
        } else {
            self.add(token);
        }
    }

    /// Whether it should be emptied before it takes `next`.
    pub fn is_full_before(&self, next: &Token) -> bool {
        let last = self.open.last().map_or(&self.top, |(_, tokens)| tokens).last();
        let limit = match (last, next) {
            (Some(Token::Symbol(",")), _) | (Some(Token::Text(_)), Token::Text(_)) => FULL,
            (Some(last), Token::Line { .. })
                if self.open.is_empty() && (last.is(";") || !matches!(last, Token::Symbol(_))) =>
            {
                HEAVY
            }
            _ => MAX_WEIGHT,
        };
        self.weight >= limit
    }

    /// Whether it is whole lines of strings and lists, to which later ones can add nothing.
    pub fn is_bare_data(&self) -> bool {
        let is_data = |token: &Token| matches!(token, Token::Line { .. } | Token::Text(_) | Token::Group(..));
        self.open.is_empty() && self.top.iter().all(|token| is_data(token) || token.is_word(&["bytearray"]))
    }

    /// All the tokens so far. A list that is open is closed, and goes on as a new one.
    pub fn take(&mut self) -> Vec<Token> {
        let innermost = self.open.last().map(|(bracket, _)| (*bracket, Vec::new()));
        self.close_to(0);
        self.open.extend(innermost);
        self.weight = 0;
        mem::replace(&mut self.top, vec![Token::Line { number: self.line, indent: 0 }])
    }

    fn add(&mut self, token: Token) {
        self.open.last_mut().map_or(&mut self.top, |(_, tokens)| tokens).push(token);
    }

    fn close_to(&mut self, depth: usize) {
        while self.open.len() > depth
            && let Some((bracket, tokens)) = self.open.pop()
        {
            self.add(Token::Group(bracket, tokens));
        }
    }
}
