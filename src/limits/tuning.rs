//! The thresholds of the kernels, the compiler and the race.
//!
//! They choose between ways to the same result, so no value here can change an answer. A *size* is
//! an automaton's states and nodes together, and a *step* is what a [`super::Meter`] counts.

use std::ops::RangeInclusive;
use std::time::Duration;

/// What an attempt may take: a fixed amount, and more for a larger input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    per_size: usize,
    base: usize,
}

impl Allowance {
    #[cfg(test)]
    pub(crate) const NONE: Self = Self { per_size: 0, base: 0 };

    pub(crate) fn at(self, size: usize) -> usize {
        self.per_size * size + self.base
    }
}

#[derive(Debug)]
pub(crate) struct Tuning {
    // ---- Lowering and rewriting.
    /// An outermost chain of more nested quantifiers than this is lowered as one block.
    pub max_nested_chain: usize,
    /// If the claims times the free variables are more, no claim repeats that those lie in the word.
    pub max_repeated_defaults: usize,
    /// Counting so far from each of many positions makes subsets large.
    pub long_gap: i64,
    /// A block up to this weight may be copied to pick its earliest position.
    pub max_earliest_weight: usize,

    // ---- The kernels: products, projections and minimization.
    /// Up to this many slots, a cache of unions grows at once: room is cheaper than any repetition.
    pub small_cache: usize,
    /// A product with up to this many pairs of diagrams has a cell for each, which is cheaper than
    /// any other bookkeeping.
    pub small_matrix: usize,
    /// So has a product whose smaller side has only so many diagrams, since it reads the cells
    /// nearly in order.
    pub few_columns: usize,
    /// The table of up to so many pairs is near enough in the processor's cache for one prefetch to
    /// do.
    pub cached_pairs: usize,
    /// The pairs that a product explores at a time: few enough to stay in the processor's cache.
    pub batch: usize,
    /// A product starts a second thread only after so many pairs.
    pub pairs_for_thread: usize,
    /// And only if so many batches wait.
    pub batches_for_thread: usize,
    /// How many explored batches may wait for the thread that makes their nodes.
    pub backlog: usize,
    /// With fewer columns than this, a row of the product has so few pairs that tiles are one
    /// column wide.
    pub narrow_matrix: usize,
    /// Tiles replace the hash table if the whole matrix has at most this many cells for each pair
    /// that is met.
    pub cells_per_pair: usize,
    /// Preparing to prune subsets by simulation costs about this many steps, and one for each of
    /// the source's diagrams.
    pub least_to_prune: u64,
    /// The steps that the search for a simulation gets before it has proved anything, for each of
    /// the source's diagrams.
    pub simulation_advance: u64,
    /// A simulation keeps its verdicts in a matrix if that has at most this many cells for each
    /// node.
    pub verdicts_per_node: usize,
    /// The fewest steps of a turn, where attempts take turns.
    pub least_turn: u64,
    /// What the first way to determinize may take before the others start.
    pub first_way_alone: Allowance,
    /// The steps after which a determinization starts a second thread.
    pub ways_for_thread: u64,
    /// The tests that guess and prove starts with: a multiple of 64, up to 512.
    pub first_tests: usize,
    /// A round of guess and prove goes on gathering tests for so many times what it took to find the
    /// first and would take to begin again.
    pub learning_patience: u64,
    /// A walk through the successors of a set has a gate every 2^this levels.
    pub gate_shift: u32,
    /// The cells of a table of states and classes of letters, up to which subsets are bit sets.
    pub table_of_letters: Allowance,
    /// On trees, the first try for a simulation waits until the projection has taken this many
    /// times what any try must cost.
    pub tree_simulation_wait: u64,
    /// Such a try gets as many steps as the projection has taken, and at least these.
    pub tree_simulation_floor: u64,
    /// The steps that minimization on trees gets for an automaton's size, even beyond an allowance.
    pub tree_minimization: Allowance,
    /// After this many sweeps over all nodes, minimization indexes their parents and revisits only
    /// what changes.
    pub full_sweeps: usize,
    /// Up to this size, all of those sweeps cost about as much as the index.
    pub small_for_index: usize,
    /// Below this many nodes or states, a pass over them takes less than it does to start a thread.
    pub pass_for_thread: usize,
    /// How many nodes a thread sweeps at a time, between two looks at the limits.
    pub sweep_block: usize,
    /// From this many fingerprints on they are compared in parts, by some of their bits. Each part
    /// needs only its share of the table.
    pub fingerprints_in_parts: usize,

    // ---- The rewrites.
    /// A quantified position is shifted if its formula looks so many letters back. Nearer, it has few
    /// states anyway, and further, the cases for the first letters are too many.
    pub worth_shifting: RangeInclusive<i64>,
    /// Not in a block with more variables, since the cases multiply.
    pub max_shifted_block: usize,

    // ---- The compiler: what it keeps, contexts, plans and the order of variables.
    /// A larger automaton is only kept if its formula occurs more than once.
    pub always_kept: usize,
    /// A formula that was built for so many contexts is then built for all.
    pub max_variants: usize,
    /// The product of operands up to this size is remembered.
    pub memo_operands: usize,
    /// Those products are forgotten once they have this size together.
    pub memo_capacity: usize,
    /// A part of a conjunction that takes more steps than this waits for the others.
    pub cheap_conjunct: u64,
    /// On trees, it may also take so many times all steps before it.
    pub tree_conjunct_share: u64,
    /// But no more than this.
    pub costly_tree_conjunct: u64,
    /// Once so many parts wait, the others are unlikely to be cheap.
    pub max_waiting: usize,
    /// A part whose automaton is larger is of no use as a fact, which is what a context is made of.
    pub max_fact: usize,
    /// The steps that the automaton of a fact may take, if it is not at hand.
    pub fact_steps: u64,
    /// A context's size for each state that it may have.
    pub context_size_per_state: usize,
    /// The states of the first context that a step gets. A product gets no other: it is at most
    /// quadratic, so a large context costs more than it saves.
    pub first_context: usize,
    /// The states of the context that a projection gets when the first has not tamed it.
    pub second_context: usize,
    /// On trees, a second context whose product with the operand takes more than this only gets
    /// turns with the first.
    pub harmless_context: Allowance,
    /// Each of those turns is so many times as long as the last.
    pub context_turn_growth: u64,
    /// How many facts that reject only at the end of a word are tried on a projection's operand.
    pub max_late_facts: usize,
    /// Each time that a context pays, the next step is tried without one for half as long, up to
    /// this many times.
    pub max_trust: u32,
    /// How long a product is tried before it gets a context.
    pub product_without_context: Allowance,
    /// The same for a projection.
    pub projection_without_context: Allowance,
    /// How long a projection is tried before it gets the second context.
    pub projection_in_first_context: Allowance,
    /// From this size of an operand on, a product gets its context without a try.
    pub large_product: usize,
    /// The same for a projection of sets.
    pub large_projection: usize,
    /// On trees, a step gets the ambient if its operands have this size for each space of the guide.
    pub ambient_from_size: usize,
    /// The states for each space that the ambient's facts about one position, or none, may have.
    pub ambient_states: usize,
    /// The ambient pays once it has left an automaton with at most so much of its size.
    pub ambient_pays_at_percent: usize,
    /// What the product in such a trial may take.
    pub ambient_trial: Allowance,
    /// Trials may take one in so many of all steps.
    pub ambient_trial_share: u64,
    /// And these steps more.
    pub ambient_trial_advance: u64,
    /// Once the ambient pays, a step is tried at least this long before it gets more facts.
    pub step_in_ambient: Allowance,
    /// It then replaces `max_variants`, since a formula without it is far larger.
    pub max_variants_in_ambient: usize,
    /// A block of quantifiers with more sets than this is not tried in one piece.
    pub max_sets_at_once: usize,
    /// What the product may take in that try.
    pub product_at_once: Allowance,
    /// What the projection may take in it.
    pub projection_at_once: Allowance,
    /// After that, the steps that it gets for each that goes to eliminating one track at a time.
    pub elimination_handicap: u64,
    /// The sets that a block defines are forgotten first if one definition has so many states.
    pub worth_defining: usize,
    /// What the plan that forgets those first may take before the others start.
    pub first_plan_alone: Allowance,
    /// The steps that it gets for each of theirs.
    pub plan_handicap: u64,
    /// A block with so many sets and so many factors also gets the plan that reads words backwards.
    pub worth_reversing: usize,
    /// What the other plans may take before that one starts.
    pub reversing_delay: Allowance,
    /// It does not enter if a factor is larger than this.
    pub max_reversed_factor: usize,
    /// For each so many bits that it must guess, its share of the steps falls.
    pub guesses_backwards: usize,
    /// How many paused projections and finished steps are kept for plans that ask again.
    pub recent_steps: usize,
    /// What the projection of one track may take before another track is tried.
    pub projection_of_one: Allowance,
    /// How many tracks are tried in this way.
    pub alternative_tracks: usize,
    /// A track in more factors than this says little about which of them belong together.
    pub crowded_track: usize,
    /// How much reading the same tracks counts against the logarithm of a factor's size, when a
    /// partner for a product is chosen.
    pub kinship: f64,
    /// With fewer sets and Booleans no order of variables is very bad, and with more the search for
    /// one is costly.
    pub worth_ordering: RangeInclusive<usize>,
    /// Widths are estimates, so an order is only given up for one that saves this many bits.
    pub order_margin: usize,
    /// How often places are passed on from placed variables to those that they meet.
    pub order_rounds: usize,
    /// The nodes and variables that an engine's own version of the formulas may have.
    pub fair_growth: Allowance,

    // ---- The race, and the engines in it.
    /// The steps that the exact search gets on its own: about half a millisecond's worth.
    pub head_start: u64,
    /// The steps of a challenger's first turn.
    pub first_turn: u64,
    /// A second thread makes allocation slower, and takes a while to start and to join. So it waits
    /// until the challengers have had this much time.
    pub given_before_thread: Duration,
    /// Or until the exact search has had this much.
    pub solo_before_thread: Duration,
    /// A challenger with at least this handicap lends its core to a hard step of the exact search.
    pub lending_handicap: u32,
    /// When the formula as written enters. Most are done before, and should not pay for a second
    /// attempt.
    pub fallback_delay: Duration,
    /// With so many free variables, a goal whose conjuncts have few of them is also tried with all
    /// quantified.
    pub worth_closing: RangeInclusive<usize>,
    /// When that enters.
    pub closure_delay: Duration,
    /// When the probes of shallow trees enter.
    pub tree_probe_delay: Duration,
    /// From so many free positions on, they are the likely reason why a search on trees takes long.
    pub many_positions: usize,
    /// When pinning enters then.
    pub pinning_delay: Duration,
    /// When it enters with fewer positions.
    pub unlikely_pinning_delay: Duration,
    /// The cases that pinning takes one formula apart into.
    pub pinning_cases: usize,
    /// When the search with spaces for the landmarks of a tree enters.
    pub landmarks_delay: Duration,
    /// It stays if the paths to them have so many nodes.
    pub many_landmarks: usize,
    /// A path of so many steps is the likely reason why the exact search takes long.
    pub deep_landmark: usize,
    /// Its handicap without such a path.
    pub shallow_landmarks_handicap: u32,
    /// A disjunction is searched case by case if what must hold beside it is at most this large.
    pub max_beside_cases: usize,
    /// A goal with patterns is taken apart into so many cases, and one for each node of the program.
    pub pattern_cases: usize,
    /// When a goal with set quantifiers or patterns becomes a circuit. Most enter it as the automata that the
    /// exact search builds anyway.
    pub circuit_delay_with_sets: Duration,
    /// No solver gets through a circuit with more latches.
    pub max_latches: usize,
    /// The steps that an outermost block of quantifiers gets as an automaton, where guessing its
    /// values would make the circuit inexact.
    pub block_as_automaton: u64,
    /// In an automaton up to this size, each state is compared with the latches that there are.
    pub share_latches_up_to: usize,
    /// IC3 is tried in a direction if at least one in so many latches goes that way.
    pub direction_share: usize,
    /// A lemma is as general as it gets once so many literals in a row could not be dropped.
    pub failed_drops: usize,
    /// A proof that takes fewer frames than this should not pay for a search for equal latches.
    pub twins_from_frame: usize,
    /// When reachability by BDDs enters. Making its store takes longer than the solver needs for
    /// most circuits.
    pub reach_delay: Duration,
    /// With more latches and inputs, the BDDs of a single step are too large.
    pub reach_leaves: usize,
    /// The nodes of its stores. A small one keeps most operations short, since they fail when it is
    /// full. The search then starts again in the next.
    pub reach_stores: [usize; 3],
    /// Parts of the step are conjoined ahead of time up to this many nodes.
    pub reach_cluster: usize,
    /// The steps that each way to evaluate a formula on a model gets in the first round.
    pub first_evaluation: u64,
    /// The most variables of one quantifier whose values direct evaluation tries.
    pub tried_variables: usize,
    /// The most positions that it tries beyond the word.
    pub tried_beyond_word: i64,
    /// Connectives up to this weight are evaluated again rather than remembered.
    pub evaluated_again: usize,
    /// Between lists of so many guards of transducers, the pairs that meet are found by their unions.
    pub many_guards: usize,
    /// Where any witness will do, the bounded search first gives each length so many steps, by the
    /// solver's variables.
    pub steps_per_length: Allowance,
    /// And goes so many lengths beyond the first that it skips, before it begins again with more.
    pub lengths_after_skip: usize,

    // ---- Proofs and conflicts.
    /// The first hard claim is put off after one part in so many of the time that is left.
    pub part_for_first_try: u32,
    /// One part in so many is kept for writing the answers that wait for a hard claim.
    pub part_for_answers: u32,
    /// If a claim's assumptions have more variables, it is first tried with only the nearest ones.
    pub many_assumed_variables: usize,
    /// How many those are.
    pub nearby_assumptions: usize,
    /// The steps of that try, by the number of all assumptions.
    pub nearby_proof: Allowance,
    /// The steps for one example in which none of so many sets is empty, by their number.
    pub filling_all_sets: Allowance,
    /// A word is rotated if the question that gave it took at least so many steps.
    pub worth_rotating: u64,
}

impl Tuning {
    pub(crate) const DEFAULT: Self = Self {
        max_nested_chain: 128,
        max_repeated_defaults: 1 << 14,
        long_gap: 64,
        max_earliest_weight: 256,
        small_cache: 1 << 13,
        small_matrix: 1 << 16,
        few_columns: 8,
        cached_pairs: 1 << 17,
        batch: 1 << 12,
        pairs_for_thread: 1 << 16,
        batches_for_thread: 8,
        backlog: 8,
        narrow_matrix: 64,
        cells_per_pair: 32,
        least_to_prune: 1000,
        simulation_advance: 96,
        verdicts_per_node: 128,
        least_turn: 1 << 14,
        first_way_alone: Allowance { per_size: 4, base: 1 << 14 },
        ways_for_thread: 1 << 18,
        first_tests: 512,
        learning_patience: 4,
        gate_shift: 2,
        table_of_letters: Allowance { per_size: 64, base: 1 << 12 },
        tree_simulation_wait: 1,
        tree_simulation_floor: 0,
        tree_minimization: Allowance { per_size: 16, base: 1 << 14 },
        full_sweeps: 16,
        small_for_index: 1 << 12,
        pass_for_thread: 1 << 17,
        sweep_block: 1 << 14,
        fingerprints_in_parts: 1 << 17,
        worth_shifting: 5..=128,
        max_shifted_block: 2,
        always_kept: 1 << 12,
        max_variants: 2,
        memo_operands: 1 << 12,
        memo_capacity: 1 << 17,
        cheap_conjunct: 1 << 13,
        tree_conjunct_share: 4,
        costly_tree_conjunct: 1 << 19,
        max_waiting: 8,
        max_fact: 1 << 12,
        fact_steps: 1 << 12,
        context_size_per_state: 64,
        first_context: 8,
        second_context: 256,
        harmless_context: Allowance { per_size: 6, base: 1 << 13 },
        context_turn_growth: 8,
        max_late_facts: 6,
        max_trust: 4,
        product_without_context: Allowance { per_size: 4, base: 1000 },
        projection_without_context: Allowance { per_size: 32, base: 2000 },
        projection_in_first_context: Allowance { per_size: 64, base: 1 << 16 },
        large_product: 1 << 14,
        large_projection: 1 << 8,
        ambient_from_size: 60,
        ambient_states: 4,
        ambient_pays_at_percent: 75,
        ambient_trial: Allowance { per_size: 4, base: 2000 },
        ambient_trial_share: 8,
        ambient_trial_advance: 0,
        step_in_ambient: Allowance { per_size: 30, base: 0 },
        max_variants_in_ambient: 16,
        max_sets_at_once: 16,
        product_at_once: Allowance { per_size: 30, base: 60_000 },
        projection_at_once: Allowance { per_size: 100, base: 600_000 },
        elimination_handicap: 2,
        worth_defining: 16,
        first_plan_alone: Allowance { per_size: 256, base: 1 << 16 },
        plan_handicap: 8,
        worth_reversing: 4,
        reversing_delay: Allowance { per_size: 16, base: 1 << 15 },
        max_reversed_factor: 1 << 8,
        guesses_backwards: 16,
        recent_steps: 24,
        projection_of_one: Allowance { per_size: 16, base: 20_000 },
        alternative_tracks: 4,
        crowded_track: 48,
        kinship: 14.0,
        worth_ordering: 12..=4096,
        order_margin: 4,
        order_rounds: 3,
        fair_growth: Allowance { per_size: 8, base: 1 << 12 },
        head_start: 1 << 13,
        first_turn: 1 << 13,
        given_before_thread: Duration::from_millis(1),
        solo_before_thread: Duration::from_millis(24),
        lending_handicap: 8,
        fallback_delay: Duration::from_millis(24),
        worth_closing: 12..=4096,
        closure_delay: Duration::from_millis(24),
        tree_probe_delay: Duration::from_millis(8),
        many_positions: 7,
        pinning_delay: Duration::from_millis(2),
        unlikely_pinning_delay: Duration::from_millis(100),
        pinning_cases: 1 << 10,
        landmarks_delay: Duration::from_millis(2),
        many_landmarks: 8,
        deep_landmark: 10,
        shallow_landmarks_handicap: 8,
        max_beside_cases: 1 << 12,
        pattern_cases: 1 << 8,
        circuit_delay_with_sets: Duration::from_millis(24),
        max_latches: 1 << 17,
        block_as_automaton: 1 << 15,
        share_latches_up_to: 1 << 8,
        direction_share: 4,
        failed_drops: 4,
        twins_from_frame: 4,
        reach_delay: Duration::from_millis(32),
        reach_leaves: 1 << 11,
        reach_stores: [1 << 16, 1 << 18, 1 << 20],
        reach_cluster: 1 << 10,
        first_evaluation: 1 << 12,
        tried_variables: 3,
        tried_beyond_word: 1 << 8,
        evaluated_again: 1 << 8,
        many_guards: 16,
        steps_per_length: Allowance { per_size: 1, base: 1 << 12 },
        lengths_after_skip: 32,
        part_for_first_try: 8,
        part_for_answers: 16,
        many_assumed_variables: 128,
        nearby_assumptions: 16,
        nearby_proof: Allowance { per_size: 16, base: 1 << 13 },
        filling_all_sets: Allowance { per_size: 1 << 11, base: 1 << 20 },
        worth_rotating: 1 << 12,
    };

    /// Makes tiny automata take the paths that are meant for huge ones.
    #[cfg(test)]
    pub(crate) const EAGER: Self = Self {
        small_cache: 32,
        small_matrix: 1 << 9,
        cached_pairs: 100,
        batch: 8,
        pairs_for_thread: 0,
        batches_for_thread: 2,
        narrow_matrix: 16,
        cells_per_pair: 4,
        least_to_prune: 0,
        simulation_advance: 2,
        verdicts_per_node: 8,
        least_turn: 16,
        first_way_alone: Allowance { per_size: 0, base: 16 },
        ways_for_thread: 64,
        first_tests: 0,
        gate_shift: 0,
        tree_simulation_wait: 0,
        tree_simulation_floor: 1 << 20,
        small_for_index: 100,
        pass_for_thread: 40,
        sweep_block: 4,
        fingerprints_in_parts: 40,
        projection_at_once: Allowance { per_size: 1, base: 0 },
        worth_defining: 0,
        worth_closing: 2..=4096,
        worth_shifting: 1..=128,
        first_plan_alone: Allowance { per_size: 1, base: 0 },
        worth_reversing: 1,
        reversing_delay: Allowance::NONE,
        projection_of_one: Allowance { per_size: 1, base: 0 },
        ambient_from_size: 0,
        ambient_states: 16,
        ambient_pays_at_percent: 1000,
        ambient_trial_advance: 1 << 20,
        many_landmarks: 1,
        ..Self::DEFAULT
    };
}
