//! What the race knows of a way to a result.

use std::time::Duration;

use crate::compile::Compiler;
use crate::limits::Stop;
use crate::logic::{Technique, Techniques};
use crate::words::Dfa;

/// How an engine's work ends.
pub(super) enum Outcome<T, K = Dfa> {
    Found(T),
    /// It will never have the result.
    Out,
    /// It has prepared the ground for these, which take its place.
    Relay(Vec<Entry<T, K>>),
}

/// A way to a result of type `T`. All ways to a result must come to the very same one.
pub(super) trait Engine<T, K = Dfa>: Send {
    /// Works until the compiler's meter stops it, and is called again, with the same compiler, for
    /// each turn.
    fn run(&mut self, compiler: &mut Compiler<'_, K>) -> Result<Outcome<T, K>, Stop>;

    /// An engine without a handicap gets so many times its time. It may change as the
    /// engine's prospects do.
    fn handicap(&self) -> u32;
}

/// An engine that enters a race.
pub(super) struct Entry<T, K = Dfa> {
    pub engine: Box<dyn Engine<T, K>>,
    /// Its name, and its switch.
    pub technique: Technique,
    /// What its compiler may use.
    pub techniques: Techniques,
    /// The time that others get before it starts.
    pub delay: Duration,
    /// Whether it comes to the result in the end, given the memory.
    pub is_complete: bool,
    /// Whether an interruption costs it next to nothing.
    pub resumes: bool,
}

impl<T, K> Entry<T, K> {
    pub(super) fn new(technique: Technique, engine: impl Engine<T, K> + 'static) -> Self {
        let engine = Box::new(engine);
        Self {
            engine,
            technique,
            techniques: Techniques::ALL,
            delay: Duration::ZERO,
            is_complete: false,
            resumes: false,
        }
    }
}
