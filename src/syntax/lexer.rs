//! Text to tokens.

use logos::{Filter, Lexer, Logos};

use super::ast::{Kind, Quantifier, Relation};

/// A word or a sign. Its text is found through its span.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
// White space, and the invisible characters that come along with pasted text. `tokens.rs` must
// skip the same.
#[logos(skip r"[\s\u{200B}\u{2060}\u{FEFF}]+")]
#[logos(skip(r"#[^\r\n]*", allow_greedy = true))]
pub(super) enum Token {
    #[regex("[A-Za-z0-9_'@$]+", priority = 1)]
    Name,
    #[regex("[0-9]+", priority = 2)]
    Number,
    #[regex(r#""[^"\r\n]*""#)]
    Text,

    #[token("var0", |_| Kind::Boolean)]
    #[token("var1", |_| Kind::Position)]
    #[token("var2", |_| Kind::Set)]
    Var(Kind),
    #[token("let0", |_| Kind::Boolean)]
    #[token("let1", |_| Kind::Position)]
    #[token("let2", |_| Kind::Set)]
    Let(Kind),
    #[token("defaultwhere1", |_| Kind::Position)]
    #[token("defaultwhere2", |_| Kind::Set)]
    DefaultWhere(Kind),
    #[token("ex0", |_| Some((Quantifier::Exists, Kind::Boolean)))]
    #[token("ex1", |_| Some((Quantifier::Exists, Kind::Position)))]
    #[token("ex2", |_| Some((Quantifier::Exists, Kind::Set)))]
    #[token("all0", |_| Some((Quantifier::All, Kind::Boolean)))]
    #[token("all1", |_| Some((Quantifier::All, Kind::Position)))]
    #[token("all2", |_| Some((Quantifier::All, Kind::Set)))]
    Quantifier((Quantifier, Kind)),
    #[token("~=", |_| Relation::NotEqual)]
    #[token("≠", |_| Relation::NotEqual)]
    #[token("<", |_| Relation::Less)]
    #[token("<=", |_| Relation::LessEqual)]
    #[token("≤", |_| Relation::LessEqual)]
    #[token(">", |_| Relation::Greater)]
    #[token(">=", |_| Relation::GreaterEqual)]
    #[token("≥", |_| Relation::GreaterEqual)]
    Comparison(Relation),

    #[token("allpos")]
    AllPos,
    #[token("alphabet")]
    Alphabet,
    #[token("cover")]
    Cover,
    #[token("assert")]
    Assert,
    #[token("const")]
    Const,
    #[token("empty")]
    Empty,
    #[token("execute")]
    Execute,
    #[token("export")]
    Export,
    #[token("false")]
    False,
    #[token("import")]
    Import,
    #[token("in")]
    #[token("∈")]
    In,
    #[token("include")]
    Include,
    #[token("inter")]
    #[token("∩")]
    Inter,
    #[token("lastpos")]
    LastPos,
    #[token("m2l-str")]
    M2lStr,
    #[token("macro")]
    Macro,
    #[token("max")]
    Max,
    #[token("min")]
    Min,
    #[token("notin")]
    #[token("∉")]
    NotIn,
    #[token("pred")]
    Pred,
    #[token("prefix")]
    Prefix,
    #[token("restrict")]
    Restrict,
    #[token("sub")]
    #[token("⊆")]
    Sub,
    #[token("true")]
    True,
    #[token("union")]
    #[token("∪")]
    Union,
    #[token("universe")]
    Universe,
    #[token("verify")]
    Verify,
    #[token("where")]
    Where,
    #[token("ws1s")]
    Ws1s,
    #[token("~")]
    #[token("¬")]
    Not,
    #[token("&")]
    #[token("∧")]
    And,
    #[token("|")]
    #[token("∨")]
    Or,
    #[token("=>")]
    #[token("→")]
    #[token("⇒")]
    Implies,
    #[token("<=>")]
    #[token("↔")]
    #[token("⇔")]
    Iff,
    #[token("=")]
    Equal,
    #[token("∅")]
    EmptySet,
    #[token("\\")]
    Backslash,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("->")]
    Arrow,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token("...")]
    Dots,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,

    #[token("ws2s")]
    Ws2s,
    #[token("m2l-tree")]
    M2lTree,
    #[token("const_tree")]
    ConstTree,
    #[token("guide")]
    Guide,
    #[token("root")]
    Root,
    #[token("tree")]
    Tree,
    #[token("type")]
    Type,
    #[token("in_state_space")]
    #[token("sometype")]
    #[token("succ")]
    #[token("tree_root")]
    #[token("variant")]
    TreeFunction,
    #[token(".")]
    Dot,
    #[token("^")]
    Caret,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,

    // The grammar accepts neither of these, so each ends in a syntax error that explains it.
    #[token("/*", skip_block_comment)]
    UnclosedComment,
    Unknown,
}

impl Token {
    pub(super) fn is_tree_keyword(self) -> bool {
        use Token::{ConstTree, Guide, M2lTree, Root, Tree, TreeFunction, Type, Universe, Ws2s};
        matches!(
            self,
            Ws2s | M2lTree | ConstTree | Guide | Root | Tree | Type | TreeFunction | Universe
        )
    }
}

fn skip_block_comment(lexer: &mut Lexer<'_, Token>) -> Filter<()> {
    match lexer.remainder().find("*/") {
        Some(length) => {
            lexer.bump(length + "*/".len());
            Filter::Skip
        }
        None => Filter::Emit(()),
    }
}
