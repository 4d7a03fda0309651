//! Lines to tokens, tokens to a tree of brackets, and that to statements.

mod lexer;
mod shell;
mod statement;
mod strings;
mod token;
mod tree;

pub use lexer::Lexer;
pub use statement::{Flow, Kind, Statement, statements};
pub use token::{Bracket, Token, parts, spelling};
pub use tree::Tree;
