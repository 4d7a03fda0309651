//! The frames that cast doubt on the command set, and what came of weighing each kind before.

use super::Kind;
use super::cut::{Cut, Fault};
use super::syntax::Syntax;
use crate::dissector::{Op, Route, SetId};

const SLOT_BITS: u32 = 5;
/// A doubt that has twice come to the same is not weighed again for this many bytes. That grows fourfold each time.
const FIRST_REST: u64 = 256;
const LONGEST_REST: u64 = 4 << 20;

/// One kind of reason to weigh the sets again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Doubt {
    /// The frame makes no sense, and may make more in another set.
    Before(Key),
    /// The frame asks for a set, which the host may not go on to speak.
    After(Key),
}

/// The set, and the command or else the first bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Key(u64);

impl Doubt {
    /// The doubt that the frame `cut` casts, if any.
    pub fn about(syntax: &Syntax<'_>, cut: &Cut<'_>, bytes: &[u8]) -> Option<Self> {
        let key = |what: &[u8]| {
            let start = u64::from(cut.command.map_or(0, |command| command.id)) << 8 | syntax.set.id.index() as u64;
            Key(what.iter().take(4).fold(start << 3 | cut.kind as u64, |key, &byte| key << 8 | u64::from(byte)) + 1)
        };
        let is_unfit = || syntax.set.is_picky_about_text() && !bytes.iter().all(|&byte| syntax.set.has_character(byte));
        match (cut.kind, cut.command) {
            (Kind::Text, _) => (syntax.route != Route::Printer && (syntax.hides_command(bytes) || is_unfit()))
                .then(|| Self::Before(key(&[]))),
            (Kind::Data, _) => None,
            (Kind::Command, Some(command)) if command.op == Op::SwitchSet && cut.fault.is_none() => {
                Some(Self::After(key(&bytes[command.shape.prefix.len()..])))
            }
            (Kind::Command, _) => (cut.fault == Some(Fault::Argument)).then(|| Self::Before(key(&[]))),
            _ if syntax.remainder.is_some() || cut.fault == Some(Fault::Lost) => None,
            _ if syntax.learnt.commands().any(|learnt| learnt == bytes) => None,
            (_, Some(_)) => Some(Self::Before(key(&[]))),
            (_, None) => Some(Self::Before(key(&bytes[..bytes.len().min(2)]))),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Habit {
    key: Key,
    /// The set that it has led to.
    set: Option<SetId>,
    rest: u64,
    /// The offset up to which it is taken to lead there again.
    rests_until: u64,
}

/// Two to a slot, the more recently weighed first.
#[derive(Clone)]
pub(super) struct Habits([[Habit; 2]; 1 << SLOT_BITS]);

impl Habits {
    pub fn new() -> Self {
        Self([[Habit::default(); 2]; _])
    }

    /// The set that this doubt leads to, if that need not be weighed again at `offset`.
    #[inline(always)]
    pub fn outcome(&self, key: Key, offset: u64) -> Option<SetId> {
        self.find(key).filter(|habit| offset < habit.rests_until)?.set
    }

    /// Whether this doubt has been weighed before.
    pub fn knows(&self, key: Key) -> bool {
        self.find(key).is_some()
    }

    pub fn note(&mut self, key: Key, set: SetId, offset: u64) {
        let as_before = self.find(key).filter(|habit| habit.set == Some(set));
        let rest = as_before.map_or(0, |habit| (4 * habit.rest).clamp(FIRST_REST, LONGEST_REST));
        let slot = &mut self.0[key.slot()];
        if slot[0].key != key {
            slot.swap(0, 1);
        }
        slot[0] = Habit { key, set: Some(set), rest, rests_until: offset + rest };
    }

    #[inline(always)]
    fn find(&self, key: Key) -> Option<&Habit> {
        self.0[key.slot()].iter().find(|habit| habit.key == key)
    }
}

impl Key {
    #[inline(always)]
    fn slot(self) -> usize {
        (self.0.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SLOT_BITS)) as usize
    }
}
