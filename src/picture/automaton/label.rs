//! Formulas that label edges, in the syntax of the language.

use std::borrow::Cow;
use std::fmt;

/// The most names and classes in a label. An ellipsis stands for the rest.
pub(super) const MAX_ATOMS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Connective {
    And,
    Or,
    Iff,
}

#[derive(Clone)]
pub(super) enum Label<'a> {
    True,
    /// A name or a class of characters, and whether it holds.
    Atom(Cow<'a, str>, bool),
    Joined(Connective, Vec<Self>),
    /// A part that is left out.
    Omitted,
}

impl<'a> Label<'a> {
    /// Joins one or more parts. All three connectives are associative, so chains are flattened.
    pub(super) fn join(connective: Connective, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::True if connective == Connective::And => {}
                Self::Joined(inner, more) if inner == connective => flat.extend(more),
                Self::Omitted if matches!(flat.last(), Some(Self::Omitted)) => {}
                part => flat.push(part),
            }
        }
        if flat.len() > 1 {
            Self::Joined(connective, flat)
        } else {
            flat.pop().unwrap_or(Self::True)
        }
    }

    pub(super) fn atoms(&self) -> usize {
        match self {
            Self::True | Self::Omitted => 0,
            Self::Atom(..) => 1,
            Self::Joined(_, parts) => parts.iter().map(Self::atoms).sum(),
        }
    }

    pub(super) fn name_bytes(&self) -> usize {
        match self {
            Self::True | Self::Omitted => 0,
            Self::Atom(name, _) => name.len(),
            Self::Joined(_, parts) => parts.iter().map(Self::name_bytes).sum(),
        }
    }

    /// Whether no part is left out.
    pub(super) fn is_whole(&self) -> bool {
        match self {
            Self::True | Self::Atom(..) => true,
            Self::Omitted => false,
            Self::Joined(_, parts) => parts.iter().all(Self::is_whole),
        }
    }
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (connective, parts) = match self {
            Self::True => return f.write_str("true"),
            Self::Omitted => return f.write_str("…"),
            Self::Atom(name, holds) => return write!(f, "{}{name}", if *holds { "" } else { "~" }),
            Self::Joined(connective, parts) => (*connective, parts),
        };
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                f.write_str([" & ", " | ", " <=> "][connective as usize])?;
            }
            match (connective, part) {
                (Connective::Or, Self::Joined(Connective::And, _)) => write!(f, "{part}")?,
                (_, Self::Joined(..)) => write!(f, "({part})")?,
                _ => write!(f, "{part}")?,
            }
        }
        Ok(())
    }
}

/// In quotation marks if it could be taken for a formula, as an atom of a temporal one can.
pub(crate) fn name_in_label(name: &str) -> Cow<'_, str> {
    let is_ambiguous = name == "true"
        || name.contains([' ', '~', '|', '('])
        || name.contains(['&', '<', '=', '>', '[', ')', ',', '…']) && !name.contains('"');
    if is_ambiguous { format!("\"{name}\"").into() } else { name.into() }
}
