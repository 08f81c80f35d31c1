//! Errors and warnings in the manner of rustc.

use annotate_snippets::{AnnotationKind, Group, Level, Message, Renderer, Snippet};

use crate::answer::Passage;
use crate::error::{Diagnostic, Error, Place};
use crate::format::printable;

#[derive(Clone, Copy)]
pub(crate) enum Colors {
    On,
    Off,
}

/// The message, its place, the line with the culprit underlined, and any advice.
pub(crate) fn render_error(error: &Error, colors: Colors) -> String {
    let (level, advice) = match error {
        Error::Input(_) => (Level::ERROR, Level::HELP),
        Error::Limit(..) => (Level::WARNING.with_name("unknown"), Level::NOTE),
    };
    render_diagnostic(error.diagnostic(), level, advice, colors)
}

pub(crate) fn render_warning(warning: &Diagnostic, colors: Colors) -> String {
    render_diagnostic(warning, Level::WARNING, Level::HELP, colors)
}

/// The passage's first line with its place, and the calls or the requirement around it.
pub(super) fn render_passage(passage: &Passage) -> String {
    let calls = passage.calls.iter().rev();
    let notes =
        calls.map(|call| format!("in the call `{}` at {call}", &call.excerpt[call.marked.clone()]));
    let notes = notes.chain(passage.name.iter().map(|name| format!("in the requirement `{name}`")));
    let notes = notes.map(|note| Level::NOTE.message(printable(&note).into_owned())).collect();
    render(Group::with_level(Level::ERROR), Some(&passage.place), notes, Colors::Off)
}

fn render_diagnostic(
    Diagnostic { message, place, help }: &Diagnostic,
    level: Level<'_>,
    advice: Level<'_>,
    colors: Colors,
) -> String {
    let notes = Vec::from_iter(help.as_deref().map(|help| advice.message(printable(help))));
    render(
        Group::with_title(level.primary_title(printable(message))),
        place.as_ref(),
        notes,
        colors,
    )
}

fn render<'a>(
    head: Group<'a>,
    place: Option<&'a Place>,
    notes: Vec<Message<'a>>,
    colors: Colors,
) -> String {
    let snippet = place.map(|place| {
        Snippet::source(&place.excerpt)
            .line_start(place.line)
            .path(printable(&place.file))
            .annotation(AnnotationKind::Primary.span(place.marked.clone()))
    });
    let renderer = match colors {
        Colors::On => Renderer::styled(),
        Colors::Off => Renderer::plain(),
    };
    let rendered = renderer.render(&[head.elements(snippet).elements(notes)]);
    let Some(place) = place else { return rendered };
    // The renderer counts the column within the excerpt, which may lack the start of the line.
    let counted = place.excerpt[..place.marked.start].chars().count() + 1;
    let at = |column| format!("{}:{}:{column}\n", printable(&place.file), place.line);
    rendered.replacen(&at(counted), &at(place.column), 1)
}
