//! The pieces of random formulas, as text, and the disguises of a block of quantifiers.

use fastrand::Rng;

pub const BOOLEAN: usize = 0;
pub const POSITION: usize = 1;
pub const SET: usize = 2;

pub struct Writer {
    pub rng: Rng,
    /// The header and the declarations so far.
    pub declarations: String,
    /// The variables in scope, by order: `var0`, `var1` and `var2`.
    scope: [Vec<String>; 3],
    names_made: usize,
}

pub fn joined(parts: &[String], connective: &str) -> String {
    format!("({})", parts.join(&format!(" {connective} ")))
}

impl Writer {
    pub fn new(seed: u64) -> Self {
        let (declarations, scope) = Default::default();
        Self { rng: Rng::with_seed(seed), declarations, scope, names_made: 0 }
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.rng.usize(..count) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    pub fn several<T>(&mut self, count: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..count).map(|_| make(self)).collect()
    }

    pub fn name(&mut self, stem: &str) -> String {
        self.names_made += 1;
        format!("{stem}{}", self.names_made)
    }

    /// WS1S, M2L-Str, or a word with a last position.
    pub fn any_header(&mut self) {
        let last = "var1 $ where true; lastpos $;\n\
            defaultwhere1(p) = p <= $; defaultwhere2(P) = P sub {0,...,$};\n";
        let header = self.pick(&["", "", "", "m2l-str;\n", "m2l-str;\n", last]);
        self.declarations += header;
    }

    /// Declares so many free Booleans, positions and sets, in a random order.
    pub fn declare(&mut self, counts: [usize; 3]) {
        let mut lines = Vec::new();
        for (order, count) in counts.into_iter().enumerate() {
            lines
                .extend(self.enter(order, count).iter().map(|name| format!("var{order} {name}; ")));
        }
        self.rng.shuffle(&mut lines);
        self.declarations += &(lines.concat() + "\n");
    }

    fn enter(&mut self, order: usize, count: usize) -> Vec<String> {
        let names = self.several(count, |this| this.name(["b", "x", "P"][order]));
        self.scope[order].extend(names.iter().cloned());
        names
    }

    /// A variable in scope, or a constant if there is none.
    pub fn variable(&mut self, order: usize) -> String {
        match self.rng.choice(&self.scope[order]) {
            Some(name) => name.clone(),
            None => self.pick(&[["true", "false"], ["0", "2"], ["{1}", "{0,2}"]][order]).to_owned(),
        }
    }

    pub fn variables(&self, order: usize) -> Vec<String> {
        self.scope[order].clone()
    }

    pub fn maybe_negated(&mut self, formula: String) -> String {
        if self.one_in(3) { format!("~({formula})") } else { formula }
    }

    pub fn shifted(&mut self, position: &str) -> String {
        let offset = self.pick(&["", "", "", "", " + 1", " + 1", " + 2", " - 1", " - 2"]);
        // A constant does not stop at 0.
        if position == "0" { position.to_owned() } else { format!("{position}{offset}") }
    }

    /// `left < right`, in one of its spellings.
    pub fn less(&mut self, left: &str, right: &str) -> String {
        match self.rng.u8(..4) {
            0 => format!("{right} > {left}"),
            1 => format!("~({right} <= {left})"),
            2 => format!("{left} + 1 <= {right}"),
            _ => format!("{left} < {right}"),
        }
    }

    pub fn membership(&mut self, position: &str) -> String {
        format!("{position} {} {}", self.pick(&["in", "in", "notin"]), self.variable(SET))
    }

    pub fn comparison(&mut self, left: &str, right: &str) -> String {
        let relation = self.pick(&["<", "<=", ">", ">=", "=", "~="]);
        format!("{} {relation} {}", self.shifted(left), self.shifted(right))
    }

    pub fn atom_about(&mut self, position: &str) -> String {
        match self.rng.u8(..8) {
            0 => format!("{position} {} {}", self.pick(&["=", "<", ">"]), self.rng.u8(..4)),
            1..=3 => {
                let other = self.variable(POSITION);
                self.comparison(position, &other)
            }
            _ => {
                let position = self.shifted(position);
                self.membership(&position)
            }
        }
    }

    pub fn atom(&mut self) -> String {
        let (position, left, right) =
            (self.variable(POSITION), self.variable(SET), self.variable(SET));
        match self.rng.u8(..16) {
            0 | 1 => self.variable(BOOLEAN),
            2 => format!("{left} {} {right}", self.pick(&["=", "~=", "sub"])),
            3 => format!("{left} sub {right} {}", self.pick(&["+ 1", "- 1", "union {1}"])),
            4 => format!("{position} = {} {left}", self.pick(&["min", "max"])),
            _ => self.atom_about(&position),
        }
    }

    /// A Boolean combination of about `leaves` formulas.
    pub fn combination(
        &mut self,
        leaves: usize,
        leaf: &mut dyn FnMut(&mut Self) -> String,
    ) -> String {
        let formula = if leaves <= 1 {
            leaf(self)
        } else {
            let left = self.rng.usize(1..leaves);
            let parts = [self.combination(left, leaf), self.combination(leaves - left, leaf)];
            joined(&parts, self.pick(&["&", "&", "|", "|", "=>", "<=>"]))
        };
        self.maybe_negated(formula)
    }

    /// `ex` over `count` new variables and the conjunction of what `conjuncts` says of them.
    pub fn exists(
        &mut self,
        order: usize,
        count: usize,
        conjuncts: impl FnOnce(&mut Self, &[String]) -> Vec<String>,
    ) -> String {
        let mut names = self.enter(order, count);
        let mut parts = conjuncts(self, &names);
        self.rng.shuffle(&mut parts);
        self.rng.shuffle(&mut names);
        let mut body = joined(&parts, "&");
        if self.one_in(5) {
            body = self.as_call(&body);
        }
        self.scope[order].truncate(self.scope[order].len() - count);
        let list = names.join(", ");
        match self.rng.u8(..4) {
            0 => format!("(~all{order} {list}: ~{body})"),
            1 => names.iter().fold(body, |body, name| format!("(ex{order} {name}: {body})")),
            _ => format!("(ex{order} {list}: {body})"),
        }
    }

    pub fn for_all_positions(&mut self, body: impl FnOnce(&mut Self, &str) -> String) -> String {
        let denied =
            |this: &mut Self, names: &[String]| vec![format!("~({})", body(this, &names[0]))];
        format!("~{}", self.exists(POSITION, 1, denied))
    }

    /// Declares a predicate over all variables in scope, and calls it.
    fn as_call(&mut self, body: &str) -> String {
        let (keyword, name) = (self.pick(&["pred", "pred", "macro"]), self.name("wrapped"));
        let parameters =
            self.scope.iter().enumerate().flat_map(|(order, names)| {
                names.iter().map(move |name| format!("var{order} {name}"))
            });
        let parameters = parameters.collect::<Vec<_>>().join(", ");
        self.declarations += &format!("{keyword} {name}({parameters}) = {body};\n");
        format!("{name}({})", self.scope.concat().join(", "))
    }
}
