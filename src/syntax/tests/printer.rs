//! Prints a tree with every operation in parentheses.

use crate::syntax::ast::*;

pub(super) fn file(file: &File) -> String {
    let header = file.header.is_finite.then(|| "m2l-str".to_owned());
    join(header.into_iter().chain(file.declarations.iter().map(declaration)), "; ")
}

fn declaration(declaration: &Declaration) -> String {
    match declaration.form {
        DeclarationForm::Formula(formula) => expr(formula),
        DeclarationForm::Variables(variables) => binders(variables),
        DeclarationForm::Constant(name, value) => format!("const {} = {}", name.text, expr(value)),
        DeclarationForm::Predicate(&Predicate { name, is_macro, parameters, body }) => {
            let keyword = if is_macro { "macro" } else { "pred" };
            format!("{keyword} {}({}) = {}", name.text, binders(parameters), expr(body))
        }
        DeclarationForm::Assert(formula) => format!("assert {}", expr(formula)),
        DeclarationForm::DefaultWhere(kind, name, formula) => {
            format!("defaultwhere{}({}) = {}", kind as u8, name.text, expr(formula))
        }
        DeclarationForm::AllPos(name) => format!("allpos {}", name.text),
        DeclarationForm::LastPos(name) => format!("lastpos {}", name.text),
        DeclarationForm::Cover(title, formula) => {
            format!("cover \"{}\" {}", title.text, expr(formula))
        }
        DeclarationForm::Verify(None, formula) => format!("verify {}", expr(formula)),
        DeclarationForm::Verify(Some(title), formula) => {
            format!("verify \"{}\" {}", title.text, expr(formula))
        }
        DeclarationForm::Execute(formula) => format!("execute {}", expr(formula)),
        DeclarationForm::Letters(letters) => {
            format!("alphabet {{{}}}", join(letters.iter().map(|name| name.text.to_owned()), ", "))
        }
        DeclarationForm::Tree(_) => "(for trees)".to_owned(),
        DeclarationForm::NamedAlphabet(name) => format!("alphabet {}", name.text),
    }
}

fn binders(binders: &[Binder]) -> String {
    let binder = |binder: &Binder| {
        let restriction = binder.restriction.map(|formula| format!(" where {}", expr(formula)));
        format!("var{} {}{}", binder.kind as u8, binder.name.text, restriction.unwrap_or_default())
    };
    join(binders.iter().map(binder), ", ")
}

fn expr(node: &Expr) -> String {
    let all = |operands: &[&Expr], separator| join(operands.iter().map(|e| expr(e)), separator);
    let infix =
        |a, operator: &dyn std::fmt::Debug, b| format!("({} {operator:?} {})", expr(a), expr(b));
    match node.form {
        Form::Name(name) => name.to_owned(),
        Form::Number(number) => number.to_string(),
        Form::Text(text) => format!("\"{text}\""),
        Form::Truth(truth) => truth.to_string(),
        Form::Call(name, arguments) => format!("{}({})", name.text, all(arguments, ", ")),
        Form::Not(a) => format!("(~{})", expr(a)),
        Form::And(operands) => format!("({})", all(operands, " & ")),
        Form::Or(operands) => format!("({})", all(operands, " | ")),
        Form::Implies(a, b) => format!("({})", all(&[a, b], " => ")),
        Form::Iff(a, b) => format!("({})", all(&[a, b], " <=> ")),
        Form::Relation(relation, a, b) => infix(a, &relation, b),
        Form::Arithmetic(operator, a, b) => infix(a, &operator, b),
        Form::SetOperation(operator, a, b) => infix(a, &operator, b),
        Form::IsEmpty(set) => format!("empty({})", expr(set)),
        Form::Quantified(quantifier, variables, body) => {
            format!("({quantifier:?} {}: {})", binders(variables), expr(body))
        }
        Form::Let(kind, values, body) => {
            let values =
                values.iter().map(|(name, value)| format!("{} = {}", name.text, expr(value)));
            format!("(let{} {} in {})", kind as u8, join(values, ", "), expr(body))
        }
        Form::Restrict(formula) => format!("restrict({})", expr(formula)),
        Form::Prefix(formula) => format!("prefix({})", expr(formula)),
        Form::Export(file, formula) => format!("export(\"{}\", {})", file.text, expr(formula)),
        Form::Import(file, pairs) => {
            let pairs =
                pairs.iter().map(|(theirs, ours)| format!(", {} -> {}", theirs.text, ours.text));
            format!("import(\"{}\"{})", file.text, join(pairs, ""))
        }
        Form::Negative(a) => format!("(-{})", expr(a)),
        Form::Modulo { subtract, term, offset, modulus } => {
            let sign = if subtract { '-' } else { '+' };
            format!("({} {sign} {} % {})", expr(term), expr(offset), expr(modulus))
        }
        Form::Min(set) => format!("(min {})", expr(set)),
        Form::Max(set) => format!("(max {})", expr(set)),
        Form::SetLiteral(elements) => {
            let elements = elements.iter().map(|&(first, last)| match last {
                Some(last) => all(&[first, last], ",...,"),
                None => expr(first),
            });
            format!("{{{}}}", join(elements, ", "))
        }
        Form::Step(term, digits) => format!("({}.{})", expr(term), digits.text),
        Form::Parent(term) => format!("({}^)", expr(term)),
        Form::Tree(call) => format!("{}({})", call.keyword.text, all(call.arguments, ", ")),
        Form::Bits(number) => format!("bits({})", expr(number)),
    }
}

fn join(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}
