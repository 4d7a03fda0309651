//! The values that the code has given names, and the names that every programmer knows.

use std::collections::HashMap;
use std::rc::Rc;

use crate::capture::source::value::{Cell, Value, cells};
use crate::capture::text::named;

/// The last part of a name, in lower case, and what it stands for.
const CONSTANTS: &[(&[&str], &str)] = &[
    (&["vbcr"], "\r"),
    (&["vblf", "endl"], "\n"),
    (&["vbcrlf", "crlf", "vbnewline", "slinebreak", "newline"], "\r\n"),
    (&["vbtab"], "\t"),
    (&["vbback", "back"], "\x08"),
    (&["vbformfeed", "formfeed"], "\x0c"),
    (&["vbverticaltab"], "\x0b"),
    (&["vbnullchar", "nullchar"], "\0"),
    (&["vbnullstring", "empty"], ""),
    (&["php_eol", "linesep"], "\n"),
];

/// The value of a name that the code does not define, if it has a usual one.
pub fn constant(name: &str) -> Option<Value> {
    let (owner, name) = name.rsplit_once('.').unwrap_or(("", name));
    let known = CONSTANTS.iter().find(|(names, _)| names.iter().any(|it| it.eq_ignore_ascii_case(name)));
    // `sp` and `fs` are more often a port and a file than ASCII's.
    let is_ascii_name = !name.contains(char::is_lowercase)
        || !owner.is_empty()
        || ["esc", "cr", "lf"].contains(&name.to_lowercase().as_str());
    let text = known
        .map(|(_, text)| cells(text))
        .or_else(|| named(name).filter(|_| is_ascii_name).map(|it| vec![Cell::Byte(it)]));
    text.map(Value::Text)
}

struct Variable {
    name: Rc<str>,
    value: Value,
    /// Where it was assigned, for as long as nothing has read it.
    unused_since: Option<u64>,
    /// How many assignments came before.
    order: usize,
}

/// A variable that a parameter of the same name has hidden.
pub struct Hidden(Option<Variable>);

/// Names match in any case, as in Basic and Pascal, unless the code has them in several.
#[derive(Default)]
pub struct Variables {
    by_name: HashMap<Rc<str>, Variable>,
    by_folded_name: HashMap<String, Rc<str>>,
    /// Data that was replaced before anything read it.
    replaced: Vec<Variable>,
    assignments: usize,
}

impl Variables {
    pub fn assign(&mut self, name: &str, value: Value, line: u64) {
        let old = self.insert(name, value, Some(line));
        self.replaced.extend(old.filter(|it| it.unused_since.is_some() && it.value.has_controls()));
    }

    /// Gives a name a value that is no data of its own.
    pub fn bind(&mut self, name: &str, value: Value) -> Hidden {
        Hidden(self.insert(name, value, None))
    }

    pub fn restore(&mut self, name: &str, Hidden(hidden): Hidden) {
        self.by_name.remove(name);
        self.by_name.extend(hidden.map(|it| (it.name.clone(), it)));
    }

    pub fn read(&mut self, name: &str) -> Option<&Value> {
        let variable = self.find(name)?;
        variable.unused_since = None;
        Some(&variable.value)
    }

    /// The value, to change it.
    pub fn get_mut(&mut self, name: &str) -> Option<&mut Value> {
        self.find(name).map(|variable| &mut variable.value)
    }

    /// The line, the name and the value of the data that nothing has read.
    pub fn unused(self) -> impl Iterator<Item = (u64, Rc<str>, Value)> {
        let mut all: Vec<_> = self.replaced.into_iter().chain(self.by_name.into_values()).collect();
        all.sort_by_key(|variable| variable.order);
        let data = all.into_iter().filter(|it| it.value.data().is_some_and(|cells| cells.iter().any(Cell::is_known)));
        data.filter_map(|it| Some((it.unused_since?, it.name, it.value)))
    }

    fn insert(&mut self, name: &str, value: Value, unused_since: Option<u64>) -> Option<Variable> {
        let name = Rc::<str>::from(name);
        self.assignments += 1;
        self.by_folded_name.insert(name.to_lowercase(), name.clone());
        self.by_name.insert(name.clone(), Variable { name, value, unused_since, order: self.assignments })
    }

    /// `Commands.CLEAR` is also the `CLEAR` that was defined inside `Commands`.
    fn find(&mut self, path: &str) -> Option<&mut Variable> {
        let member = path.rsplit_once('.').filter(|(owner, _)| owner.starts_with(char::is_uppercase)).map(|it| it.1);
        let folded = self.by_folded_name.get(&path.to_lowercase()).map(AsRef::as_ref);
        let name = [Some(path), folded, member].into_iter().flatten().find(|name| self.by_name.contains_key(*name))?;
        self.by_name.get_mut(name)
    }
}
