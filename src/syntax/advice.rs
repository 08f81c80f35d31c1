//! What to write in place of the words and signs of other notations.

use logos::Logos;

use super::lexer::Token;

const FOR_ALL: &str = "write `all1 x: ...` for positions, `all2` for sets or `all0` for Booleans";
const EXISTS: &str = "write `ex1 x: ...` for positions, `ex2` for sets or `ex0` for Booleans";
const AND: &str = "write `&` for \"and\"";
const OR: &str = "write `|` for \"or\"";
const NOT: &str = "write `~` for \"not\"";
const IMPLIES: &str = "write `=>` for \"implies\"";
const IFF: &str = "write `<=>` for \"if and only if\"";
const NOT_EQUAL: &str = "write `~=` for \"not equal\"";
const NOT_IN: &str = "write `notin`";
const QUOTES: &str = "write straight double quotes: `\"`";
pub(super) const COVER: &str = "to ask for an example, write `cover \"title\" ...;`";
const BRACKETS: &str = "write `( )` to group and `{ }` for a set";

/// Signs of other notations with their advice. A sign comes before those that it contains.
pub(super) const FOREIGN_SIGNS: &[(&str, &str)] = &[
    ("<->", IFF),
    ("<-->", IFF),
    ("<==>", IFF),
    ("==>", IMPLIES),
    ("-->", IMPLIES),
    ("->", IMPLIES),
    ("&&", AND),
    ("/\\", AND),
    ("||", OR),
    ("\\/", OR),
    ("!=", NOT_EQUAL),
    ("<>", NOT_EQUAL),
    ("/=", NOT_EQUAL),
    ("!", NOT),
    ("==", "write `=` to compare terms, or `<=>` to compare formulas"),
    (":=", "write `=`"),
    ("=<", "write `<=`"),
    ("//", "a comment starts with `#`, or stands between `/*` and `*/`"),
    ("*/", "this ends no comment; comments do not nest"),
    ("∀", FOR_ALL),
    ("∃", EXISTS),
    ("⟹", IMPLIES),
    ("⟶", IMPLIES),
    ("⟺", IFF),
    ("⟷", IFF),
    ("⊤", "write `true`"),
    ("⊥", "write `false`"),
    ("⊂", "write `A sub B`, and add `& A ~= B` for a proper subset"),
    ("⊇", "write `sub`, with the smaller set first"),
    ("∖", "write `\\`"),
    ("−", "write `-`"),
    ("–", "write `-`"),
    ("…", "write three full stops, as in `{1,...,5}`"),
    ("“", QUOTES),
    ("”", QUOTES),
    ("„", QUOTES),
    ("‘", QUOTES),
    ("’", "write `'` in a name, and straight double quotes, `\"`, around a string"),
    ("[", BRACKETS),
    ("]", BRACKETS),
];

/// What to write in place of a word such as `forall`, `and` or `TRUE`, which is a legal name but
/// was likely meant as a keyword.
pub(crate) fn misspelling_advice(name: &str) -> Option<String> {
    let lower = name.to_ascii_lowercase();
    let advice = match lower.as_str() {
        "forall" | "all" => FOR_ALL,
        "exists" | "exist" | "ex" => EXISTS,
        "forall0" | "forall1" | "forall2" => return Some(format!("write `{}`", &lower[3..])),
        "exists0" | "exists1" | "exists2" => return Some(format!("write `ex{}`", &lower[6..])),
        "and" => AND,
        "or" => OR,
        "not" => NOT,
        "implies" => IMPLIES,
        "iff" => IFF,
        "var" => "write `var1` for positions, `var2` for sets or `var0` for Booleans",
        "let" => "write `let1` for positions, `let2` for sets or `let0` for Booleans",
        "subset" | "subseteq" => "write `sub`",
        "m2l" | "m2l_str" | "m2lstr" => "write the header as `m2l-str;`",
        "intersect" => "write `inter`",
        "cover" => COVER,
        _ if lower != name && is_keyword(&lower) => {
            return Some(format!("keywords are in lower case: write `{lower}`"));
        }
        _ => return None,
    };
    Some(advice.to_owned())
}

/// What to write in place of a word that stands between two operands. Such words are too likely as
/// names to be suspected elsewhere.
pub(super) fn operator_advice(word: &str) -> Option<&'static str> {
    Some(match word.to_ascii_lowercase().as_str() {
        "not_in" | "nin" | "nonmember" => NOT_IN,
        "is" | "isin" | "elem" | "member" => "write `x in P` or `x notin P`",
        "minus" | "setminus" | "without" | "except" | "diff" => "write `\\`",
        "cup" => "write `union`",
        "cap" | "intersection" => "write `inter`",
        "superset" | "supset" | "supseteq" | "sup" => "write `sub`, with the smaller set first",
        "xor" => "write `~(a <=> b)`",
        "then" => IMPLIES,
        "mod" => "write `%`, as in `x + 1 % y`",
        _ => return None,
    })
}

/// What to write in place of a negation that stands right before the relation `token`.
pub(super) fn negated_relation_advice(token: Token) -> Option<&'static str> {
    match token {
        Token::In => Some(NOT_IN),
        Token::Equal => Some(NOT_EQUAL),
        Token::Sub => Some("negate the whole relation: `~(P sub Q)`"),
        Token::Comparison(_) => Some("negate the whole relation: `~(x < y)`"),
        _ => None,
    }
}

/// Whether `word` is reserved and has a meaning outside tree mode.
pub(super) fn is_keyword(word: &str) -> bool {
    let mut lexer = Token::lexer(word);
    word.starts_with(|c: char| c.is_ascii_lowercase())
        && !matches!(lexer.next(), Some(Ok(it)) if matches!(it, Token::Name | Token::Alphabet | Token::Cover) || it.is_tree_keyword())
        && lexer.remainder().is_empty()
}
