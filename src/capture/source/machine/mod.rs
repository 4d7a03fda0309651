//! Runs statements as far as their values are known, and records what they do.

mod assignment;
mod call;
mod conditions;
mod edits;
mod expression;
mod library;
mod loops;
mod template;
mod text;
mod variables;
mod write;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::{mem, ptr};

use variables::Variables;

use super::language::Language;
use super::syntax::{Bracket, Flow, Kind, Statement, Token, parts, spelling};
use super::value::{Cell, Value};

/// The most tokens that are looked at, and cells that are copied, in one run.
const MAX_WORK: usize = 1 << 19;
/// What a step counts as, by the memory that it takes.
const STEP_WORK: usize = 8;
/// The most expressions, blocks and calls that are inside each other.
const MAX_DEPTH: usize = 48;

/// What may stand before a statement without changing what it sends.
const PREFACES: &[&str] = &["await", "call", "let", "return"];

pub struct Step {
    pub line: u64,
    pub effect: Effect,
}

pub enum Effect {
    Write {
        port: Option<String>,
        cells: Vec<Cell>,
    },
    /// A write to the console or a log.
    Print(Vec<Cell>),
    /// A call of an unknown function, with the data that it was given.
    Call {
        port: Option<String>,
        name: String,
        cells: Vec<Cell>,
    },
    /// Data that nothing uses. Text is not binary.
    Literal {
        name: Option<Rc<str>>,
        cells: Vec<Cell>,
        is_binary: bool,
    },
    /// A statement with bytes in it that made no sense.
    Skipped,
    /// A statement that made no sense, but for a write inside it.
    Unsure,
    Note(String),
    Warning(String),
    /// The run was given up.
    Exhausted,
}

struct Machine<'p> {
    language: Language,
    /// By their names in lower case.
    functions: HashMap<String, &'p Statement>,
    called: HashSet<*const Statement>,
    /// How many of them are running, and what the latest has returned.
    running: usize,
    returned: Option<Value>,
    /// Those of the innermost.
    parameters: &'p [Rc<str>],
    variables: Variables,
    steps: Vec<Step>,
    line: u64,
    /// The least certain of the statements that the current one is under.
    flow: Flow,
    work: usize,
    depth: usize,
}

pub fn run(program: &[Statement], language: Language) -> Vec<Step> {
    let mut functions = Vec::new();
    find_functions(program, &mut functions);
    let mut machine = Machine {
        language,
        functions: functions.iter().map(|(name, function)| (name.clone(), *function)).collect(),
        called: HashSet::new(),
        running: 0,
        returned: None,
        parameters: &[],
        variables: Variables::default(),
        steps: Vec::new(),
        line: 1,
        flow: Flow::Once,
        work: 0,
        depth: 0,
    };
    for (name, function) in &functions {
        if !ptr::eq(machine.functions[name], *function) && machine.may_send(function) {
            let warning = format!("`{name:.40}` is defined again further down, and calls are taken to mean that one");
            machine.steps.push(Step { line: function.line, effect: Effect::Warning(warning) });
        }
    }
    machine.block(program);
    machine.uncalled(&functions);
    machine.finish()
}

fn find_functions<'p>(statements: &'p [Statement], found: &mut Vec<(String, &'p Statement)>) {
    for statement in statements {
        if let Kind::Function { name, .. } = &statement.kind {
            found.push((name.to_lowercase(), statement));
        }
        find_functions(&statement.body, found);
        if let Some(Token::Block(block)) = statement.tokens.last() {
            find_functions(block, found);
        }
    }
}

impl<'p> Machine<'p> {
    /// If nothing outside the functions writes, the paste is about them: first about those that no other mentions.
    fn uncalled(&mut self, functions: &[(String, &'p Statement)]) {
        let writes = |steps: &[Step]| steps.iter().any(|step| matches!(step.effect, Effect::Write { .. }));
        let is_script = writes(&self.steps);
        let mut mentioned = HashSet::new();
        for (name, function) in functions {
            function.any(&mut |token| {
                mentioned.extend(token.name().map(str::to_lowercase).filter(|it| it != name));
                false
            });
        }
        let (inner, outer): (Vec<_>, Vec<_>) = functions.iter().partition(|(name, _)| mentioned.contains(name));
        let mut has_written = false;
        for (name, function) in outer.into_iter().chain(inner) {
            if self.called.contains(&ptr::from_ref(*function)) || !self.may_send(function) {
                continue;
            }
            self.line = function.line;
            if is_script {
                self.record(Effect::Warning(format!("`{name:.40}` is never called, so whatever it sends is left out")));
                continue;
            }
            let before = self.steps.len();
            if let Some(value) = self.invoke(function, Vec::new()).filter(Value::has_controls) {
                self.record(literal(Some(name.as_str().into()), value, self.language));
            }
            // An Arduino calls `loop` after `setup`.
            if writes(&self.steps[before..]) && mem::replace(&mut has_written, true) && name != "loop" {
                self.record(Effect::Warning(format!(
                    "nothing says when `{name:.40}` runs, so it is read after the others"
                )));
            }
        }
    }

    fn may_send(&self, function: &Statement) -> bool {
        let is_sender = |name: &str| {
            write::is_name(name)
                || name.eq_ignore_ascii_case("output")
                || self.functions.contains_key(&name.to_lowercase())
        };
        function.any(&mut |token| spells_bytes(token) || token.name().is_some_and(is_sender))
    }

    fn finish(mut self) -> Vec<Step> {
        if self.work > MAX_WORK {
            return vec![Step { line: self.line, effect: Effect::Exhausted }];
        }
        let is_literal = |step: &Step| matches!(step.effect, Effect::Literal { .. });
        let mut literals: Vec<_> = self.steps.extract_if(.., |step| is_literal(step)).collect();
        literals.extend(
            self.variables
                .unused()
                .map(|(line, name, value)| Step { line, effect: literal(Some(name), value, self.language) }),
        );
        literals.sort_by_key(|step| step.line);
        self.steps.append(&mut literals);
        self.steps
    }

    fn record(&mut self, effect: Effect) {
        self.work = self.work.saturating_add(STEP_WORK);
        self.steps.push(Step { line: self.line, effect });
    }

    /// Counts `work`, and says whether the run goes on.
    fn spend(&mut self, work: usize) -> Option<()> {
        self.work = self.work.saturating_add(work);
        (self.work <= MAX_WORK).then_some(())
    }

    /// Runs `inner` one level further in, unless that is too far.
    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.spend(1)?;
        if self.depth == MAX_DEPTH {
            self.record(Effect::Skipped);
            return None;
        }
        self.depth += 1;
        let outcome = inner(self);
        self.depth -= 1;
        outcome
    }

    /// Warns that what the current statement builds or sends is only one way in which the program could go.
    fn doubt_flow(&mut self) {
        self.record(match self.flow {
            Flow::Once | Flow::Handler => return,
            Flow::Guard => Effect::Note("the conditions in the code are taken to hold".into()),
            Flow::Branch => {
                Effect::Warning("this is one of several branches, which are all read, one after another".into())
            }
            Flow::Loop => Effect::Warning("this is in a loop, which is read only once".into()),
        });
    }

    fn block(&mut self, mut statements: &'p [Statement]) {
        self.nested(|machine| {
            while let [first, rest @ ..] = statements {
                statements = machine.branch(statements).or_else(|| machine.statement(first).map(|()| rest))?;
            }
            Some(())
        });
    }

    fn statement(&mut self, statement: &'p Statement) -> Option<()> {
        self.spend(1)?;
        self.line = statement.line;
        match statement.kind {
            Kind::Function { .. } | Kind::Control(Flow::Handler) => {}
            Kind::Simple => self.simple(&statement.tokens),
            Kind::Control(Flow::Loop) if self.unrolled(statement).is_some() => {}
            Kind::Control(flow) => {
                match &statement.tokens[1..] {
                    [Token::Group(Bracket::Round, resource)] if flow == Flow::Once => self.simple(resource),
                    heading => _ = self.search(heading),
                }
                let outer = self.flow;
                self.flow = outer.max(flow);
                self.block(&statement.body);
                self.flow = outer;
            }
        }
        Some(())
    }

    fn simple(&mut self, all: &'p [Token]) {
        let is_preface = |token: &&Token| token.is_word(PREFACES) || token.is_any(&["?", ".", "="]);
        let tokens = &all[all.iter().take_while(is_preface).count()..];
        // Rust passes errors on with a question mark.
        let tokens = if let [rest @ .., Token::Symbol("?")] = tokens { rest } else { tokens };
        if all.first().is_some_and(|it| it.is_word(&["return"])) && !tokens.is_empty() {
            let value = self.value_of(tokens);
            if self.running == 0 && value.has_controls() {
                self.record(literal(None, value.clone(), self.language));
            }
            if value.data().is_some() {
                self.doubt_flow();
            }
            self.returned.get_or_insert(value);
            return;
        }
        let before = self.steps.len();
        if self
            .bare_call(tokens)
            .or_else(|| self.streamed(tokens))
            .or_else(|| self.assignment(tokens))
            .or_else(|| self.data(tokens))
            .is_some()
        {
            return;
        }
        self.steps.truncate(before);
        self.search(tokens);
        if matches!(tokens, [.., Token::Block(_)] | [Token::Name(_), Token::Symbol(_), Token::Symbol("="), ..]) {
            return;
        }
        if self.steps[before..].iter().any(|step| matches!(step.effect, Effect::Write { .. })) {
            self.record(Effect::Unsure);
        } else if tokens.iter().any(|token| token.any(&mut spells_bytes)) {
            self.record(Effect::Skipped);
        }
    }

    /// An expression on its own, or several with commas between them.
    fn data(&mut self, tokens: &'p [Token]) -> Option<()> {
        let before = self.steps.len();
        let radix = |token: &Token| if let Token::Number { radix, .. } = token { Some(*radix) } else { None };
        let value = if parts(tokens).nth(1).is_some() {
            // Numbers of one kind are for the readers of hex and of decimal.
            let first = tokens.iter().find_map(radix);
            let is_mixed = tokens.iter().any(|it| {
                matches!(it, Token::Character(_) | Token::Text(_)) || radix(it).is_some_and(|it| Some(it) != first)
            });
            let is_flat = !tokens.iter().any(|it| matches!(it, Token::Group(Bracket::Square | Bracket::Curly, _)));
            parts(tokens).all(|part| matches!(part, [Token::Text(_), ..] | [_] | [_, _])).then_some(())?;
            self.list(tokens).filter(|_| (is_mixed && is_flat) || first.is_none())?
        } else {
            self.evaluate(tokens)?
        };
        let is_spelled =
            tokens.iter().any(|it| !matches!(it, Token::Name(_) | Token::Symbol(_) | Token::Number { radix: 10, .. }));
        if value.data().is_some_and(|cells| cells.iter().any(Cell::is_known)) && is_spelled {
            self.record(literal(None, value, self.language));
        } else if self.steps.len() == before && tokens.iter().any(|token| token.any(&mut spells_bytes)) {
            return None;
        }
        Some(())
    }

    /// Runs the writes and the blocks among tokens that make no sense as a whole.
    fn search(&mut self, tokens: &'p [Token]) -> Option<()> {
        self.spend(tokens.len())?;
        self.forget_changed(tokens);
        for (at, token) in tokens.iter().enumerate() {
            match (token, at.checked_sub(1).and_then(|at| tokens[at].name())) {
                (Token::Block(block), _) => self.block(block),
                (Token::Group(Bracket::Round, _), Some(name)) if write::is_name(name) => {
                    let path =
                        tokens[..at - 1].rchunks_exact(2).take_while(|it| it[1].is(".") && it[0].name().is_some());
                    self.evaluate(&tokens[at - 1 - 2 * path.count()..=at]);
                }
                (Token::Group(_, inside), _) => self.nested(|machine| machine.search(inside))?,
                _ => {}
            }
        }
        Some(())
    }

    /// Forgets the variables that tokens such as `i++` and `sum ^= b` change.
    fn forget_changed(&mut self, tokens: &[Token]) {
        for at in 0..tokens.len() {
            if let [Token::Name(name), Token::Symbol("++" | "--" | "-="), ..]
            | [Token::Symbol("++" | "--"), Token::Name(name), ..]
            | [Token::Name(name), Token::Symbol(_), Token::Symbol("="), ..] = &tokens[at..]
                && let Some(value @ (Value::Number(_) | Value::Character(_) | Value::Text(_) | Value::Bytes(_))) =
                    self.variables.get_mut(name)
            {
                *value = Value::Unknown(name.clone());
            }
        }
    }

    /// The value of `tokens`, which is unknown if they make no sense.
    fn value_of(&mut self, tokens: &'p [Token]) -> Value {
        let before = self.steps.len();
        self.evaluate(tokens).unwrap_or_else(|| {
            self.steps.truncate(before);
            self.search(tokens);
            Value::Unknown(spelling(tokens))
        })
    }

    /// Runs a function of the paste's own.
    fn invoke(&mut self, function: &'p Statement, arguments: Vec<Value>) -> Option<Value> {
        let Kind::Function { name, parameters } = &function.kind else { return None };
        let key = name.to_lowercase();
        // While it runs, its name is that of whatever it wraps.
        let own = self.functions.remove_entry(&key);
        self.called.insert(ptr::from_ref(function));
        let mut arguments = arguments.into_iter();
        let mut bind =
            |name: &Rc<str>| self.variables.bind(name, arguments.next().unwrap_or(Value::Unknown(name.clone())));
        let hidden: Vec<_> = parameters.iter().map(&mut bind).collect();
        let (line, outer) = (self.line, self.returned.take());
        let outer_parameters = mem::replace(&mut self.parameters, parameters);
        self.running += 1;
        self.block(&function.body);
        self.running -= 1;
        self.parameters = outer_parameters;
        parameters.iter().zip(hidden).for_each(|(name, hidden)| self.variables.restore(name, hidden));
        self.functions.extend(own);
        self.line = line;
        // Basic and Pascal assign their result.
        let assigned = matches!(self.language, Language::Basic | Language::Pascal)
            .then(|| self.variable(name).or_else(|| self.variable("Result")));
        mem::replace(&mut self.returned, outer).or(assigned.flatten())
    }

    fn variable(&mut self, name: &str) -> Option<Value> {
        let value = self.variables.read(name)?.clone();
        self.spend(value.data().map_or(0, <[Cell]>::len)).map(|()| value)
    }
}

fn literal(name: Option<Rc<str>>, value: Value, language: Language) -> Effect {
    // What Python prints of the bytes that it has read may be all text.
    let is_binary =
        matches!(&value, Value::Bytes(cells) if cells.len() > 1) || (language == Language::Python && name.is_none());
    Effect::Literal { name, cells: value.into_bytes(), is_binary }
}

/// Whether a token is a sign of bytes for a display.
fn spells_bytes(token: &Token) -> bool {
    match token {
        Token::Text(cells) => cells.iter().any(Cell::is_control),
        Token::Character(cell) => cell.is_control(),
        Token::Number { value, radix } => *radix == 16 && *value <= 0xff,
        Token::Group(Bracket::Square | Bracket::Curly, inside) => {
            matches!(inside[..], [Token::Number { .. }, Token::Symbol(","), ..])
        }
        _ => token.is_word(&["chr", "chrw"]),
    }
}
