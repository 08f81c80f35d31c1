//! From the text of a pattern to a tree of classes, under a budget.
//!
//! `regex-syntax` cannot be interrupted, and spends up to milliseconds and kilobytes on a class of
//! a few characters. So it parses the whole text, but translates one leaf at a time.

use std::ops::RangeInclusive;

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetBinaryOpKind, ClassSetItem, Flag};
use regex_syntax::ast::{RepetitionKind, RepetitionRange, Span};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, HirKind, Look, LookSet};
use rustc_hash::FxHashMap;

use super::RegexError;
use crate::limits::Budget;
use crate::sfa::limits::Meter;
use crate::sfa::{Algebra, IntervalSet, Intervals};

/// A longer text may take `regex-syntax` more than a few milliseconds to parse.
const SHORT: usize = 1 << 14;

/// The most bytes that its syntax tree takes for one byte of text.
const TREE_BYTES: usize = 192;

type Characters = IntervalSet<char>;

#[derive(Clone)]
pub(super) enum Pattern {
    Class(Characters),
    Look(Look),
    /// Has no empty parts, and never exactly one.
    Concat(Vec<Pattern>),
    Alternation(Vec<Pattern>),
    Repetition {
        min: u32,
        max: Option<u32>,
        sub: Box<Pattern>,
    },
}

/// What a pattern's text has that its tree does not show at a glance.
#[derive(Default)]
pub(super) struct Features {
    pub assertions: LookSet,
    /// The offset of the first `.` that does not match a newline.
    pub narrow_dot: Option<usize>,
}

impl Pattern {
    const EMPTY: Self = Self::Concat(Vec::new());

    /// The pattern and its features. The parser refuses deep nesting, and the translator whatever
    /// could match anything but whole characters.
    pub(super) fn parse(text: &str, budget: &Budget) -> Result<(Self, Features), RegexError> {
        if text.len() <= SHORT {
            return translate(text, budget);
        }
        budget.reserve(text.len().saturating_mul(TREE_BYTES))?;
        let text = text.to_owned();
        budget.detached(move |budget| translate(&text, budget))?
    }

    fn repeated(self, min: u32, max: Option<u32>) -> Self {
        // What reads nothing holds as often as it holds once.
        let (min, max) =
            if self.reads() { (min, max) } else { (min.min(1), Some(max.unwrap_or(1).min(1))) };
        match (min, max) {
            (0, Some(0)) => Self::EMPTY,
            (1, Some(1)) => self,
            _ => Self::Repetition { min, max, sub: Box::new(self) },
        }
    }

    fn reads(&self) -> bool {
        match self {
            Self::Class(_) => true,
            Self::Look(_) => false,
            Self::Concat(parts) | Self::Alternation(parts) => parts.iter().any(Self::reads),
            Self::Repetition { sub, .. } => sub.reads(),
        }
    }
}

fn translate(text: &str, budget: &Budget) -> Result<(Pattern, Features), RegexError> {
    let tree = ast::parse::Parser::new().parse(text);
    let tree = tree.map_err(|error| invalid(error.kind(), error.span()))?;
    let mut translation = Translation {
        text,
        meter: Meter::new(budget),
        flags: Flags([false, false, false, false, true, false]),
        leaves: FxHashMap::default(),
        features: Features::default(),
    };
    Ok((translation.pattern(&tree)?, translation.features))
}

fn invalid(cause: &impl ToString, span: &Span) -> RegexError {
    RegexError::Invalid { message: cause.to_string(), offset: span.start.offset }
}

/// The state of each of [`Self::NAMES`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Flags([bool; 6]);

impl Flags {
    const NAMES: [Flag; 6] = [
        Flag::CaseInsensitive,
        Flag::MultiLine,
        Flag::DotMatchesNewLine,
        Flag::CRLF,
        Flag::Unicode,
        Flag::IgnoreWhitespace,
    ];

    fn set(&mut self, changes: &ast::Flags) {
        for (state, name) in self.0.iter_mut().zip(Self::NAMES) {
            *state = changes.flag_state(name).unwrap_or(*state);
        }
    }

    fn has(self, flag: Flag) -> bool {
        Self::NAMES.into_iter().zip(self.0).any(|(name, state)| state && name == flag)
    }
}

struct Translation<'a> {
    text: &'a str,
    meter: Meter<'a>,
    flags: Flags,
    /// By their text, and whether they are items in brackets. Equal leaves share their ranges.
    leaves: FxHashMap<(&'a str, bool, Flags), Pattern>,
    features: Features,
}

impl Translation<'_> {
    fn pattern(&mut self, tree: &Ast) -> Result<Pattern, RegexError> {
        self.meter.step()?;
        deeper(|| match tree {
            Ast::Empty(_) => Ok(Pattern::EMPTY),
            Ast::Flags(changes) => {
                self.flags.set(&changes.flags);
                Ok(Pattern::EMPTY)
            }
            Ast::Group(group) => {
                let outer = self.flags;
                group.flags().into_iter().for_each(|changes| self.flags.set(changes));
                self.pattern(&group.ast).inspect(|_| self.flags = outer)
            }
            Ast::Repetition(repetition) => {
                let (min, max) = bounds(&repetition.op.kind);
                Ok(self.pattern(&repetition.ast)?.repeated(min, max))
            }
            Ast::Concat(concat) => {
                let mut parts = self.patterns(&concat.asts)?;
                parts.retain(|part| !matches!(part, Pattern::Concat(none) if none.is_empty()));
                Ok(<[_; 1]>::try_from(parts).map_or_else(Pattern::Concat, |[only]| only))
            }
            Ast::Alternation(alternation) => {
                let branches = self.patterns(&alternation.asts)?;
                self.alternation(branches)
            }
            // Without Unicode, a class has at most 128 ranges, and every item is cheap.
            Ast::ClassBracketed(class) if self.flags.has(Flag::Unicode) => {
                self.remembered(&class.span, false, |this| {
                    this.bracketed(class).map(Pattern::Class)
                })
            }
            _ => self.remembered(tree.span(), false, |this| this.leaf(tree)),
        })
    }

    fn patterns(&mut self, trees: &[Ast]) -> Result<Vec<Pattern>, RegexError> {
        trees.iter().map(|tree| self.pattern(tree)).collect()
    }

    /// A choice among classes is a class.
    fn alternation(&self, branches: Vec<Pattern>) -> Result<Pattern, RegexError> {
        let mut union = Union::default();
        for branch in &branches {
            let Pattern::Class(class) = branch else { return Ok(Pattern::Alternation(branches)) };
            union.add(class, &self.meter)?;
        }
        Ok(Pattern::Class(union.finish()))
    }

    fn remembered(
        &mut self,
        span: &Span,
        is_item: bool,
        translate: impl FnOnce(&mut Self) -> Result<Pattern, RegexError>,
    ) -> Result<Pattern, RegexError> {
        let key = (&self.text[span.start.offset..span.end.offset], is_item, self.flags);
        if let Some(known) = self.leaves.get(&key) {
            return Ok(known.clone());
        }
        let new = translate(self)?;
        self.leaves.insert(key, new.clone());
        Ok(new)
    }

    /// What `regex-syntax` makes of a character, a class or an assertion.
    fn leaf(&mut self, tree: &Ast) -> Result<Pattern, RegexError> {
        self.meter.budget().check()?;
        if matches!(tree, Ast::Dot(_)) && !self.flags.has(Flag::DotMatchesNewLine) {
            self.features.narrow_dot.get_or_insert(tree.span().start.offset);
        }
        let mut translator = TranslatorBuilder::new()
            .case_insensitive(self.flags.has(Flag::CaseInsensitive))
            .multi_line(self.flags.has(Flag::MultiLine))
            .dot_matches_new_line(self.flags.has(Flag::DotMatchesNewLine))
            .crlf(self.flags.has(Flag::CRLF))
            .unicode(self.flags.has(Flag::Unicode))
            .build();
        let leaf = translator.translate(self.text, tree);
        Ok(Pattern::Class(
            match leaf.map_err(|error| invalid(error.kind(), error.span()))?.kind() {
                HirKind::Look(look) => {
                    self.features.assertions.set_insert(*look);
                    return Ok(Pattern::Look(*look));
                }
                HirKind::Class(Class::Unicode(class)) => {
                    class.iter().map(|range| range.start()..=range.end()).collect()
                }
                HirKind::Class(Class::Bytes(ascii)) => {
                    ascii.iter().map(|range| range.start().into()..=range.end().into()).collect()
                }
                HirKind::Literal(only) => {
                    String::from_utf8_lossy(&only.0).chars().map(|only| only..=only).collect()
                }
                _ => unreachable!("a leaf has no parts"),
            },
        ))
    }

    /// Under `(?i)` each item is closed under case, and the operations keep it so.
    fn bracketed(&mut self, class: &ast::ClassBracketed) -> Result<Characters, RegexError> {
        let members = self.set(&class.kind)?;
        Ok(if class.negated { Intervals::new().not(&members)? } else { members })
    }

    fn set(&mut self, set: &ClassSet) -> Result<Characters, RegexError> {
        deeper(|| match set {
            ClassSet::Item(item) => self.item(item),
            ClassSet::BinaryOp(operation) => {
                let (a, b) = (self.set(&operation.lhs)?, self.set(&operation.rhs)?);
                let sets = Intervals::new();
                Ok(match operation.kind {
                    ClassSetBinaryOpKind::Intersection => sets.and(&a, &b)?,
                    ClassSetBinaryOpKind::Difference => sets.minus(&a, &b)?,
                    ClassSetBinaryOpKind::SymmetricDifference => {
                        sets.or(&sets.minus(&a, &b)?, &sets.minus(&b, &a)?)?
                    }
                })
            }
        })
    }

    fn item(&mut self, item: &ClassSetItem) -> Result<Characters, RegexError> {
        match item {
            ClassSetItem::Empty(_) => Ok(Intervals::new().bottom()),
            ClassSetItem::Bracketed(class) => self.bracketed(class),
            ClassSetItem::Union(items) => {
                let mut union = Union::default();
                for item in &items.items {
                    union.add(&self.item(item)?, &self.meter)?;
                }
                Ok(union.finish())
            }
            _ => {
                let leaf = self.remembered(item.span(), true, |this| {
                    let (span, kind) = (*item.span(), ClassSet::Item(item.clone()));
                    this.leaf(&Ast::class_bracketed(ast::ClassBracketed {
                        span,
                        negated: false,
                        kind,
                    }))
                })?;
                let Pattern::Class(members) = leaf else { unreachable!("brackets hold a class") };
                Ok(members)
            }
        }
    }
}

fn bounds(repetition: &RepetitionKind) -> (u32, Option<u32>) {
    match *repetition {
        RepetitionKind::ZeroOrOne => (0, Some(1)),
        RepetitionKind::ZeroOrMore => (0, None),
        RepetitionKind::OneOrMore => (1, None),
        RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
        RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
        RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
    }
}

/// The parser bounds the depth, but the caller may be deep in a recursion of its own.
pub(super) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 16, 1 << 20, work)
}

/// The union of many classes, in time and memory that suit both large and small ones.
#[derive(Default)]
struct Union {
    ranges: Vec<RangeInclusive<char>>,
    /// How many ranges the last merge left.
    merged: usize,
}

impl Union {
    fn add(&mut self, class: &Characters, meter: &Meter) -> Result<(), RegexError> {
        let before = self.ranges.len();
        self.ranges.extend(class.ranges());
        meter.steps(1 + self.ranges.len() - before)?;
        if self.ranges.len() > 2 * self.merged + 4096 {
            self.ranges = Characters::from_iter(self.ranges.drain(..)).ranges().collect();
            self.merged = self.ranges.len();
        }
        Ok(())
    }

    fn finish(self) -> Characters {
        self.ranges.into_iter().collect()
    }
}
