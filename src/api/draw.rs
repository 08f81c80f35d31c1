//! Pictures of assignments on trees.

use std::io;

use super::Program;
use crate::answer::Assignment;
use crate::error::Error;
use crate::format::Format;
use crate::limits::Limit;
use crate::picture::{Figure, Page, Picture, Terminal};

impl Program {
    /// An assignment on trees as a tree, each node with the variables that hold it, in
    /// [`Format::Text`], [`Format::Dot`] or [`Format::Svg`]. Text stops at 500 nodes and SVG at
    /// 150, and both say how many they leave out.
    ///
    /// The names need not be the program's, so the [bound values](crate::Explanation::bound) can be
    /// added with [`Assignment::with`].
    ///
    /// ```
    /// let program = mso::Solver::default().parse("ws2s; var1 x; var2 P; P = {x, x.1} & x > root;")?;
    /// let example = program.main().example()?.unwrap();
    /// assert_eq!(program.draw(&example, mso::Format::Text)?, "root\n└─0    x, P\n  └─1  P\n");
    /// assert!(program.draw(&example, mso::Format::Svg)?.starts_with("<svg"));
    /// # Ok::<(), mso::Error>(())
    /// ```
    pub fn draw(&self, assignment: &Assignment, format: Format) -> Result<String, Error> {
        self.with_own_limits().draw(assignment, format)
    }
}

impl super::Limited<'_> {
    /// As [`Program::draw`].
    pub fn draw(self, assignment: &Assignment, format: Format) -> Result<String, Error> {
        let budget = &self.limits.budget();
        let forest = self.program.forest().ok_or_else(|| {
            Error::input("only a witness on trees can be drawn, and the formula is about words")
        })?;
        let (values, mut out) = (assignment.values.iter(), Vec::new());
        let draw = |page: &mut dyn Page| -> Result<(), Error> {
            let tree = assignment.tree.as_deref();
            let figure = Figure::new(values, tree, forest, page.max_nodes(), budget)?;
            page.draw(&figure, budget).map_err(limit_of)
        };
        match Picture::new(format) {
            Some(mut picture) => {
                draw(&mut picture)?;
                picture.finish(&mut out).map_err(limit_of)?;
            }
            None if format == Format::Text => draw(&mut Terminal { out: &mut out, indent: "" })?,
            None => return Err(Error::input("a witness is drawn as text, dot or SVG")),
        }
        Ok(String::from_utf8(out).expect("a drawing is text"))
    }
}

/// Nothing else keeps a drawing from being written to memory.
fn limit_of(cause: io::Error) -> Error {
    cause.downcast().unwrap_or(Limit::Memory).into()
}
