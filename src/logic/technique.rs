//! The optimizations, each of which can be switched off to test it or to measure it.

/// An optimization. None of them changes a verdict, an automaton or the length of a witness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Technique {
    /// Flatten conjunctions and drop what their other conjuncts imply.
    Simplify,
    /// Replace a quantified variable by the term that defines it.
    Substitute,
    /// Push quantifiers inward.
    Miniscope,
    /// Merge nested quantifiers into one block.
    Gather,
    /// Decide a quantifier by a position beyond all others.
    FarPosition,
    /// Move a quantified position back to the first letter that is read from it.
    Shift,
    /// Of the positions that lie far enough before another, take the earliest.
    Earliest,
    /// Try the empty set for the sets of a closed formula.
    Guess,
    /// Build subformulas that differ only in their variables once.
    Share,
    /// Choose the order of products and projections by the sizes of the automata.
    Plan,
    /// Build a conjunct only where its siblings hold.
    Context,
    /// Drop covered states in the subset construction.
    Prune,
    /// Let double reversal, and guess and prove, take turns with the subset construction.
    Determinizers,
    /// Order tracks by where their variables meet.
    Order,
    /// Look for a witness among the words of one length.
    Probe,
    /// Find a witness without building the outermost product.
    Search,
    /// Search among patterns without determinizing them.
    Antichains,
    /// Prove that there is no witness by quantifying the free variables.
    Closure,
    /// Race against the formula as it was written.
    Fallback,
    /// Translate the formula to a sequential circuit, for the next three.
    Circuit,
    /// Look for a witness of one length after the other with a SAT solver.
    Bounded,
    /// Prove that there is no witness by IC3.
    Induction,
    /// Prove that there is no witness by reachability on BDDs.
    Reach,
    /// On trees, quantify the free positions, and then find their nodes one by one.
    Pin,
    /// On trees, give each node that the formula names, and each above it, a space of its own.
    Landmarks,
}

impl Technique {
    pub(crate) const ALL: [(Self, &'static str); 25] = [
        (Self::Simplify, "simplify"),
        (Self::Substitute, "substitute"),
        (Self::Miniscope, "miniscope"),
        (Self::Gather, "gather"),
        (Self::FarPosition, "far-position"),
        (Self::Shift, "shift"),
        (Self::Earliest, "earliest"),
        (Self::Guess, "guess"),
        (Self::Share, "share"),
        (Self::Plan, "plan"),
        (Self::Context, "context"),
        (Self::Prune, "prune"),
        (Self::Determinizers, "determinizers"),
        (Self::Order, "order"),
        (Self::Probe, "probe"),
        (Self::Search, "search"),
        (Self::Antichains, "antichains"),
        (Self::Closure, "closure"),
        (Self::Fallback, "fallback"),
        (Self::Circuit, "circuit"),
        (Self::Bounded, "bounded"),
        (Self::Induction, "induction"),
        (Self::Reach, "reach"),
        (Self::Pin, "pin"),
        (Self::Landmarks, "landmarks"),
    ];
}

/// A set of techniques.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Techniques(u32);

impl Techniques {
    pub(crate) const ALL: Self = Self(u32::MAX);
    pub(crate) const NONE: Self = Self(0);
    /// Those that leave alone which subformulas get an automaton, and so hold even where padding
    /// makes a difference.
    pub(crate) const SAFE: Self = Self(
        1 << Technique::Share as u32 | 1 << Technique::Prune as u32 | 1 << Technique::Order as u32,
    );

    pub(crate) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// Whether none of them rewrites formulas or races against the compiler.
    pub(crate) fn are_safe(self) -> bool {
        self.and(Self::SAFE) == self
    }

    pub(crate) fn has(self, technique: Technique) -> bool {
        self.0 >> technique as u32 & 1 == 1
    }

    pub(crate) fn without(self, technique: Technique) -> Self {
        Self(self.0 & !(1 << technique as u32))
    }
}

/// How often each technique was applied.
#[derive(Clone, Debug, Default)]
pub(crate) struct Uses([u64; Technique::ALL.len()]);

impl Uses {
    pub(crate) fn note(&mut self, technique: Technique) {
        self.0[technique as usize] += 1;
    }

    #[cfg(feature = "cli")]
    pub(crate) fn of(&self, technique: Technique) -> u64 {
        self.0[technique as usize]
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(own, more)| *own += more);
    }
}
