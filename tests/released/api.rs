//! Every public item of the release, with the types and the traits that it had.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::ExitCode;
use std::time::Duration;

use mso::sfa::{
    self, Algebra, BitGuard, BitVectors, Builder, Discrete, IntervalSet, Intervals, Limits,
    PairGuard, Pairs, RegexError, Sfa, Size, StateId, StringSet, Strings, Transition,
};
use mso::{
    Answer, Assignment, Automaton, Cancel, Count, Diagnostic, Error, Format, Kind, Limit,
    Minimizer, Options, Place, Program, Query, Solver, Value, Variable, Verdict,
};

type Outcome = Result<(), Box<dyn StdError>>;

/// Compiles only if each type has all the traits.
macro_rules! have {
    ($($type:ty),+ => $($traits:tt)+) => {{
        const fn has<T: $($traits)+>() {}
        $(has::<$type>();)+
    }};
}

const _: () = {
    have!(Solver, Options, Cancel, Limits, Error, BitVectors => Clone + Debug + Send + Sync + Unpin);
    have!(Program, Query<'static> => Debug + Send + Sync + Unpin);
    have!(Query<'static>, Strings, Intervals<char>, Intervals<i64> => Copy + Debug + Send + Sync);
    have!(Solver, Options, Cancel, Assignment, Format, Minimizer, Limits, sfa::Minimizer => Default);
    have!(BitVectors, Strings, Intervals<i64>, Pairs<Strings, BitVectors> => Default + Debug + Algebra);
    have!(Answer, Assignment, Automaton, Count, Value, Variable, Diagnostic, Place, RegexError
        => Clone + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    have!(Verdict, Limit, Format, Minimizer, Kind, Size, StateId, sfa::Minimizer
        => Copy + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    have!(Kind, Count, StateId => Ord + Hash);
    have!(sfa::Minimizer => Hash);
    have!(Verdict, Value, Count, Diagnostic, Place => Display);
    have!(Error, Limit, RegexError => StdError + 'static);
    have!(Error => From<Limit> + From<Diagnostic>);
    have!(RegexError => From<Limit>);
    have!(BitGuard, StringSet, IntervalSet<char>, PairGuard<StringSet, BitGuard>
        => Clone + Debug + Eq + Hash + Send + Sync);
    have!(Sfa<Strings>, Sfa<BitVectors>, Transition<StringSet> => Clone + Debug + Eq + Send + Sync);
    have!(Builder<Strings> => Clone + Debug + Send + Sync);
    have!(char, i64 => Discrete);
    let _: fn() -> ExitCode = mso::cli::main;
};

#[test]
fn programs_and_queries() -> Outcome {
    let text = r#"var0 b; var1 x; var2 P; b & x > 1 & P = {x}; verify "all" x = x; verify false;"#;
    let program: Program = Solver::default().parse(text)?;
    let variables: &[Variable] = program.variables();
    let declared = variables.iter().map(|Variable { name, kind, .. }| (name.as_str(), *kind));
    assert!(declared.eq([("b", Kind::Boolean), ("x", Kind::Position), ("P", Kind::Set)]));
    assert_eq!(program.queries().len(), 3);
    let titles: Vec<Option<&str>> = program.queries().map(|query| query.title()).collect();
    assert_eq!(titles, [None, Some("all"), None]);
    let verdicts = Vec::from_iter(program.queries().map(|query| query.check().unwrap().verdict));
    assert_eq!(verdicts, [Verdict::Satisfiable, Verdict::Valid, Verdict::Unsatisfiable]);
    assert_eq!(verdicts[1].to_string(), "valid");

    let main: Query<'_> = program.main();
    let Answer { example, counterexample, .. } = main.check()?;
    assert_eq!((&example, &counterexample), (&main.example()?, &main.counterexample()?));
    let expected = Assignment::new(3usize)
        .with("b", Value::Boolean(true))
        .with(String::from("x"), Value::Position(2usize))
        .with("P", Value::Set(vec![2usize]));
    assert_eq!(example.as_ref(), Some(&expected));
    assert_eq!(expected.get("P").map(Value::to_string).as_deref(), Some("{2}"));
    assert_eq!(main.evaluate(&expected)?, Some(true));
    let Assignment { length, values, word, .. } = expected;
    let fields: (usize, Vec<(String, Value)>, Option<String>) = (length, values, word);
    assert_eq!((fields.0, fields.1.len(), fields.2), (3, 3, None));

    let [less, more] = ["var1 x; x < 2;", "var1 x; x < 3;"].map(|it| Solver::default().parse(it));
    let (less, more) = (less?, more?);
    assert_eq!(less.main().example_outside(more.main())?, None);
    let apart: Option<Assignment> = less.main().distinguish(more.main())?;
    assert_eq!(apart.unwrap().get("x"), Some(&Value::Position(2)));
    Ok(())
}

#[test]
fn options_and_errors() -> Outcome {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/files/includes.mso");
    assert!(matches!(Solver::default().load(file), Err(Error::Input(_))));
    let (mut options, cancel) = (Options::default(), Cancel::new());
    assert!(options.rewrite && !options.allow_files && options.minimizer == Minimizer::Diagram);
    options.timeout = Some(Duration::from_secs(600));
    options.max_memory = Some(8u64 << 30);
    options.threads = Some(NonZeroUsize::MIN);
    options.cancel = Some(cancel.clone());
    options.rewrite = false;
    options.allow_files = true;
    use Minimizer::{Diagram, Hopcroft, Incremental, Moore, Symbolic};
    for minimizer in [Diagram, Moore, Hopcroft, Symbolic, Incremental] {
        options.minimizer = minimizer;
        let program = Solver::new(options.clone()).load(std::path::PathBuf::from(file))?;
        assert_eq!(program.main().check()?.verdict, Verdict::Satisfiable);
    }
    options.minimizer = Diagram;
    let program = Solver::new(options).parse("var2 P; ex1 x: x in P & x + 60 in P;")?;
    cancel.cancel();
    assert!(matches!(program.main().automaton(), Err(Error::Limit(Limit::Cancelled, _))));
    assert!(matches!(Error::from(Limit::Timeout), Error::Limit(Limit::Timeout, _)));

    let error: Error = Solver::default().parse("var1 first;\nfirst < frist;").unwrap_err();
    assert!(error.to_string().starts_with("<text>:2:9: "));
    let Diagnostic { message, place, help, .. } = error.diagnostic().clone();
    let (message, help): (String, Option<String>) = (message, help);
    assert!(message.contains("frist") && help.is_some());
    assert_eq!(place.as_ref().unwrap().to_string(), "<text>:2:9");
    let Place { file, line, column, .. } = place.unwrap();
    assert_eq!((file, line, column), (String::from("<text>"), 2usize, 9usize));
    let Error::Input(boxed) = error else { panic!("not an error of the input") };
    let diagnostic: Diagnostic = *boxed;
    assert!(matches!(Error::from(diagnostic), Error::Input(_)));
    Ok(())
}

#[test]
fn automata() -> Outcome {
    let automaton: Automaton = Solver::default().parse("var1 x, y; x < y;")?.main().automaton()?;
    assert_eq!((automaton.states(), automaton.variables().len()), (5usize, 2));
    assert_eq!(Format::default(), Format::Text);
    for (format, start) in [
        (Format::Text, "var1 x, y"),
        (Format::Json, "{"),
        (Format::Dot, "digraph"),
        (Format::Svg, "<svg"),
        (Format::Mona, "MONA DFA"),
    ] {
        let mut bytes = Vec::new();
        let written: std::io::Result<()> = automaton.write(format, &mut bytes);
        written?;
        let text = String::from_utf8(bytes)?;
        assert!(text.starts_with(start), "{text}");
        let read: Result<Automaton, Error> = text.parse();
        assert_eq!(read.is_ok(), matches!(format, Format::Json | Format::Mona));
    }
    let options = Options::default();
    let count: Count = automaton.count(10usize, &options)?;
    assert_eq!((count.to_u128(), count.to_string()), (Some(45), "45".into()));
    let samples: Vec<Assignment> = automaton.sample(2usize, 3usize, Some(1u64), &options)?;
    let only = Assignment::new(2).with("x", Value::Position(0)).with("y", Value::Position(1));
    assert_eq!(samples, vec![only; 3]);
    Ok(())
}

/// Uses every operation of an algebra, on a guard that is neither empty nor full.
fn exercise<A: Algebra>(algebra: &A, guard: &A::Guard) -> Result<A::Letter, Limit> {
    let other = algebra.not(guard)?;
    assert_eq!(algebra.or(guard, &other)?, algebra.top());
    assert_eq!(algebra.and(guard, &other)?, algebra.bottom());
    assert_eq!(algebra.minus(&algebra.top(), guard)?, other);
    assert!(algebra.is_satisfiable(guard) && !algebra.intersects(guard, &other)?);
    assert!(algebra.size(guard) > 0usize);
    let mut union = algebra.bottom();
    algebra.for_each_conjunction(guard, &mut |part| {
        union = algebra.or(&union, &part)?;
        Ok(())
    })?;
    assert_eq!(&union, guard);
    let letter = algebra.witness(guard).unwrap();
    assert!(algebra.contains(guard, &letter));
    Ok(letter)
}

/// An algebra from outside the crate, with only the methods that are required.
#[derive(Clone)]
struct Digits;

impl Algebra for Digits {
    type Letter = u32;
    type Guard = u8;

    fn top(&self) -> u8 {
        u8::MAX
    }
    fn bottom(&self) -> u8 {
        0
    }
    fn and(&self, a: &u8, b: &u8) -> Result<u8, Limit> {
        Ok(a & b)
    }
    fn or(&self, a: &u8, b: &u8) -> Result<u8, Limit> {
        Ok(a | b)
    }
    fn not(&self, guard: &u8) -> Result<u8, Limit> {
        Ok(!guard)
    }
    fn is_satisfiable(&self, guard: &u8) -> bool {
        *guard != 0
    }
    fn contains(&self, guard: &u8, letter: &u32) -> bool {
        guard >> letter & 1 == 1
    }
    fn witness(&self, guard: &u8) -> Option<u32> {
        (*guard != 0).then(|| guard.trailing_zeros())
    }
    fn size(&self, _: &u8) -> usize {
        1
    }
    fn for_each_conjunction(
        &self,
        guard: &u8,
        visit: &mut dyn FnMut(u8) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        (0..8).map(|bit| guard & 1 << bit).filter(|&part| part != 0).try_for_each(visit)
    }
}

#[test]
fn algebras() -> Outcome {
    for bits in [BitVectors::new(), BitVectors::with_capacity(1usize << 16, 1usize << 8)] {
        let second: BitGuard = bits.bit(1u32)?;
        assert_eq!(exercise(&bits, &second)?, vec![false, true]);
    }
    let numbers: IntervalSet<i64> = [1..=2, 5..=6].into_iter().collect();
    let ranges: Vec<RangeInclusive<i64>> = numbers.ranges().collect();
    assert_eq!(ranges, [1..=2, 5..=6]);
    assert_eq!(exercise(&Intervals::<i64>::new(), &numbers)?, 1i64);
    assert_eq!(exercise(&Intervals::<char>::new(), &IntervalSet::from('b'..='d'))?, 'b');
    let word: StringSet = Strings::new().equal_to("word");
    assert_eq!(exercise(&Strings::new(), &word)?, String::from("word"));
    let pairs = Pairs::new(Strings::new(), Intervals::<i64>::new());
    let both: PairGuard<StringSet, IntervalSet<i64>> = pairs.rectangle(&word, &numbers)?;
    assert_eq!(exercise(&pairs, &both)?, (String::from("word"), 1));
    assert_eq!(exercise(&Digits, &0b110)?, 1);
    Ok(())
}

#[test]
fn symbolic_automata() -> Outcome {
    let limits = &Limits::new().timeout(Duration::from_secs(600)).max_memory(8u64 << 30);
    let mut builder: Builder<Digits> = Builder::new(Digits);
    let [start, one, other]: [StateId; 3] = [false, true, true].map(|it| builder.add_state(it));
    builder.add_transition(start, 0b011, one);
    builder.add_transition(start, 0b110, other);
    let stray: Result<Sfa<Digits>, Error> = builder.clone().build(StateId::new(9u32));
    assert!(stray.is_err());
    let sfa = builder.build(start)?;
    let _: &Digits = sfa.algebra();
    assert_eq!((sfa.initial().index(), sfa.state_count(), sfa.states().len()), (0usize, 3usize, 3));
    assert!(sfa.states().map(|state| sfa.is_accepting(state)).eq([false, true, true]));
    let transitions: &[Transition<u8>] = sfa.transitions(start);
    assert!(
        transitions.iter().any(|Transition { guard, target, .. }| (*guard, *target) == (3, one))
    );
    let Size { states, out_degree, guard_size, .. } = sfa.size();
    assert_eq!([states, out_degree, guard_size], [3usize, 2, 1]);
    assert!(sfa.accepts([2]) && !sfa.accepts(vec![3]));
    assert_eq!(sfa.shortest_word(limits)?, Some(vec![0]));

    assert!(!sfa.is_deterministic(limits)? && !sfa.is_complete(limits)?);
    for form in [Sfa::complete, Sfa::feasible, Sfa::normalized, Sfa::neat, Sfa::determinize] {
        let same: Result<Sfa<Digits>, Limit> = form(&sfa, limits);
        assert_eq!(same?.equivalence_counterexample(&sfa, limits)?, None);
    }
    let rest = sfa.complement(limits)?;
    assert_eq!(sfa.intersection(&rest, limits)?.shortest_word(limits)?, None);
    assert_eq!(sfa.difference(&sfa, limits)?.shortest_word(limits)?, None);
    let all = sfa.union(&rest, limits)?;
    assert_eq!(all.inclusion_counterexample(&sfa, limits)?, Some(vec![]));

    use sfa::Minimizer::{Hopcroft, Incremental, Moore, Symbolic};
    assert_eq!(sfa::Minimizer::default(), Symbolic);
    let (partly, stopped): (Sfa<Digits>, Option<Limit>) = sfa.minimize_partly(limits);
    assert_eq!((partly.state_count(), stopped), (3, None));
    let whole = sfa.determinize(limits)?.complete(limits)?;
    for minimizer in [Moore, Hopcroft, Symbolic, Incremental] {
        assert_eq!(sfa.minimize(minimizer, limits)?.state_count(), 3);
        let classes: Result<Vec<Vec<StateId>>, Error> = whole.equivalent_states(minimizer, limits);
        assert_eq!(classes?.len(), 3);
    }
    Ok(())
}

#[test]
fn regular_expressions() -> Outcome {
    let word: Sfa<Intervals<char>> = Sfa::from_regex("[a-z]+", &Limits::new())?;
    assert!(word.accepts("word".chars()));
    let Err(RegexError::Invalid { message, offset, .. }) = Sfa::from_regex("a(", &Limits::new())
    else {
        panic!("not refused as invalid")
    };
    assert_eq!((String::is_empty(&message), offset), (false, 1usize));
    let cancel = Cancel::new();
    cancel.cancel();
    let stopped = Sfa::from_regex("[ab]*a[ab]{40}", &Limits::new().cancel(cancel));
    assert_eq!(stopped.unwrap_err(), RegexError::Limit(Limit::Cancelled));
    assert_ne!(RegexError::from(Limit::Memory), RegexError::Limit(Limit::Timeout));
    Ok(())
}
