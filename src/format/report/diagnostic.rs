//! Errors and warnings in the manner of rustc.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::printable;
use crate::error::{Diagnostic, Error};

#[derive(Clone, Copy)]
pub(crate) enum Colors {
    On,
    Off,
}

/// The message, its place, the line with the culprit underlined, and any advice.
pub(crate) fn render_error(error: &Error, colors: Colors) -> String {
    let Diagnostic { message, place, help } = error.diagnostic();
    let (level, advice) = match error {
        Error::Input(_) => (Level::ERROR, Level::HELP),
        Error::Limit(..) => (Level::WARNING.with_name("unknown"), Level::NOTE),
    };
    let snippet = place.as_ref().map(|place| {
        Snippet::source(&place.excerpt)
            .line_start(place.line)
            .path(printable(&place.file))
            .annotation(AnnotationKind::Primary.span(place.marked.clone()))
    });
    let group = Group::with_title(level.primary_title(printable(message)))
        .elements(snippet)
        .elements(help.as_deref().map(|help| advice.message(printable(help))));
    let rendered = render(group, colors);
    let Some(place) = place else { return rendered };
    // The renderer counts the column within the excerpt, which may lack the start of the line.
    let counted = place.excerpt[..place.marked.start].chars().count() + 1;
    let at = |column| format!("{}:{}:{column}\n", printable(&place.file), place.line);
    rendered.replacen(&at(counted), &at(place.column), 1)
}

pub(crate) fn render_warning(message: &str, colors: Colors) -> String {
    render(Group::with_title(Level::WARNING.primary_title(printable(message))), colors)
}

fn render(group: Group<'_>, colors: Colors) -> String {
    match colors {
        Colors::On => Renderer::styled(),
        Colors::Off => Renderer::plain(),
    }
    .render(&[group])
}
