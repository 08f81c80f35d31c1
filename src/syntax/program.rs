//! Parses a file and those that it includes into one tree.

use std::fs;
use std::path::{Path, PathBuf};

use bumpalo::Bump;

use super::ast::{Declaration, File, Header, Name, Span};
use super::builder::{Builder, Item};
use super::explain::explain;
use super::grammar::ItemsParser;
use super::limits::{MAX_INCLUDE_DEPTH, MAX_INCLUDES};
use super::sources::{Source, SourceId, Sources};
use super::tokens::{Tokens, require_ascii_blanks};
use crate::error::Error;
use crate::limits::{Budget, Limit};

const ITEMS_PER_CHECK: usize = 4096;

/// Parses the program whose main file is `root`. Included files are added to `sources`, and
/// are refused unless `allow_files`.
pub(crate) fn parse<'a>(
    arena: &'a Bump,
    sources: &mut Sources,
    root: SourceId,
    allow_files: bool,
    budget: &Budget,
) -> Result<File<'a>, Error> {
    let mut program = Program {
        arena,
        sources,
        allow_files,
        budget,
        header: Header::default(),
        declarations: Vec::new(),
        including: Vec::new(),
        includes: 0,
    };
    program.append(root)?;
    let Program { header, declarations, .. } = program;
    if declarations.is_empty() {
        let start = sources.get(root).base;
        let error = sources.error(Span { start, end: start }, "there is no formula to decide");
        return Err(error.with_help("write one, such as `var1 x; x > 2;`"));
    }
    budget.reserve(size_of_val(&*declarations))?;
    Ok(File { header, declarations: arena.alloc_slice_copy(&declarations) })
}

struct Program<'a, 'b> {
    arena: &'a Bump,
    pub(crate) sources: &'b mut Sources,
    allow_files: bool,
    budget: &'b Budget,
    header: Header,
    declarations: Vec<Declaration<'a>>,
    /// The files that are in the middle of an `include`, outermost first, with their real paths.
    including: Vec<(SourceId, Option<PathBuf>)>,
    includes: usize,
}

impl<'a> Program<'a, '_> {
    fn append(&mut self, file: SourceId) -> Result<(), Error> {
        self.sources.survey(file, self.budget)?;
        let items = parse_items(self.arena, self.sources.get(file), self.budget)?;
        self.declarations.try_reserve(items.len()).map_err(|_| Limit::Memory)?;
        for (index, item) in items.into_iter().enumerate() {
            if index % ITEMS_PER_CHECK == ITEMS_PER_CHECK - 1 {
                self.budget.check()?;
            }
            match item {
                Item::Declaration(declaration) => self.declarations.push(declaration),
                Item::Include(name) => self
                    .include(file, name)
                    .map_err(|error| self.sources.attach_place(error, name.span))?,
                Item::Header(Header { span, .. }) if !self.including.is_empty() => {
                    let error = self.sources.error(span, "an included file cannot have a header");
                    return Err(error.with_help("the main file's header holds for all files"));
                }
                Item::Header(Header { span, .. }) if index > 0 => {
                    let error = self.sources.error(span, "the header must come first in the file");
                    return Err(error.with_help("keep one header, above all declarations"));
                }
                Item::Header(header) => self.header = header,
            }
        }
        // MONA refuses other blanks everywhere. On words, stored files may rely on them.
        if self.header.is_on_trees {
            require_ascii_blanks(self.sources.get(file), self.budget)?;
        }
        Ok(())
    }

    fn include(&mut self, parent: SourceId, name: Name<'a>) -> Result<(), Error> {
        if !self.allow_files {
            return Err(Error::input("`include` is refused, because file access is not allowed"));
        }
        let source = self.sources.get(parent);
        let path = source.directory.join(name.text);
        self.including.push((parent, source.path.as_deref().and_then(real_path)));
        self.includes += 1;
        self.refuse_cycle(&path)?;
        self.check_limits()?;
        let file = self.sources.load(&path, self.budget)?;
        self.append(file)?;
        self.including.pop();
        Ok(())
    }

    fn refuse_cycle(&self, path: &Path) -> Result<(), Error> {
        let Some(path) = real_path(path) else { return Ok(()) };
        let cycle = self.including.iter().skip_while(|(_, open)| open.as_ref() != Some(&path));
        let names: Vec<_> = cycle.map(|&(file, _)| self.sources.get(file).name.as_str()).collect();
        let Some((first, others)) = names.split_first() else { return Ok(()) };
        let mut message = format!("`{first}` includes itself");
        if !others.is_empty() {
            message += &format!(" through `{}`", others.join("`, `"));
        }
        Err(Error::input(message).with_help("remove an `include` to break the cycle"))
    }

    fn check_limits(&self) -> Result<(), Error> {
        if self.including.len() > MAX_INCLUDE_DEPTH {
            let message = format!("includes nest deeper than the limit of {MAX_INCLUDE_DEPTH}");
            return Err(Error::input(message));
        }
        if self.includes > MAX_INCLUDES {
            let message = format!("the program has more includes than the limit of {MAX_INCLUDES}");
            return Err(Error::input(message));
        }
        Ok(self.budget.check()?)
    }
}

fn real_path(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).ok()
}

pub(super) fn parse_items<'a>(
    arena: &'a Bump,
    source: &Source,
    budget: &Budget,
) -> Result<Vec<Item<'a>>, Error> {
    let builder = Builder::new(arena, source, budget);
    let tokens = Tokens::new(source, budget).map(|next| {
        let (token, span) = next?;
        builder.admit(token, span)?;
        Ok((span.start, token, span.end))
    });
    let items = ItemsParser::new().parse(&builder, tokens);
    builder.go_on()?;
    items.map_err(|failure| explain(source, failure, budget))
}
