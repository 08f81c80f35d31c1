//! Answers in the short form in which the tests state them, and the files that have such answers.

use std::path::{Path, PathBuf};

use mso::{Answer, Assignment, Query};

/// The `.mso` files in a folder of the repository and below it.
pub fn formula_files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(formula_files(path));
        } else if path.extension().is_some_and(|extension| extension == "mso") {
            files.push(path);
        }
    }
    files.sort();
    files
}

/// The witnesses that exist, each with the value that the formula must have on it.
pub fn witnesses(answer: &Answer) -> impl Iterator<Item = (bool, &Assignment)> {
    let both = [(true, &answer.example), (false, &answer.counterexample)];
    both.into_iter().filter_map(|(value, witness)| Some((value, witness.as_ref()?)))
}

/// As in `satisfiable, example 4, counterexample 0`, where the numbers are lengths or depths.
pub fn summary(answer: &Answer) -> String {
    let lengths = witnesses(answer).map(|(value, witness)| {
        format!(
            ", {} {}",
            if value { "example" } else { "counterexample" },
            witness.depth.unwrap_or(witness.length)
        )
    });
    format!("{}{}", answer.verdict, lengths.collect::<String>())
}

/// As in `x = 1, P = {0,2}`, after the word in quotes if there is one.
pub fn spelled(witness: &Assignment) -> String {
    let word = witness.word.iter().map(|word| format!("\"{word}\""));
    let values = witness.values.iter().map(|(name, value)| format!("{name} = {value}"));
    word.chain(values).collect::<Vec<_>>().join(", ")
}

/// The query's answer, whose witnesses are checked by evaluating them.
pub fn checked_answer(query: Query<'_>) -> Answer {
    let answer = query.check().unwrap();
    for (value, witness) in witnesses(&answer) {
        match query.evaluate(witness) {
            // A main formula that the text lacks is `true`, and only `check` answers for it.
            Err(error) => assert!(value && error.to_string().contains("neither a main formula")),
            Ok(found) => assert_eq!(found, Some(value), "{witness:?}"),
        }
    }
    answer
}
