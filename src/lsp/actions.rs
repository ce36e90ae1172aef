//! Code actions: write out the clauses that were inferred, or a clause to fill in.

use super::document::Document;
use super::insertion::{following_specification, insertion};
use super::places::Places;
use super::proving::Task;
use crate::prove::inference::Inferred;
use crate::report::status::ItemVerdict;
use crate::source::Span;
use crate::syntax::editing::CodeTree;
use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, Uri, WorkspaceEdit};
use std::ops::Range;

const LOOP_CLAUSE: &str = "(*@ invariant ... *)";

/// It holds for one version of its file, and is withdrawn with the verdicts.
#[derive(Clone)]
pub struct Action {
    uri: Uri,
    /// The loop, the call, or the name of the local function.
    site: Range<u32>,
    /// The unproved goals of its item, where it is offered too.
    failures: Vec<Span>,
    comment: String,
    is_inferred: bool,
}

/// The inferred ones come first.
pub fn of(
    task: &Task,
    verdict: &ItemVerdict,
    inferred: &[Inferred],
    places: &Places,
) -> Vec<Action> {
    let inferred =
        inferred.iter().filter(|it| it.item == verdict.item).map(|it| (it.span, &it.comment, true));
    let proofs = task.output().flat_map(|output| &output.whyml.map.proofs);
    let bare = proofs.filter(|proof| proof.item == verdict.item).flat_map(|it| &it.bare_iterations);
    let action = |(span, comment, is_inferred): (Span, &String, bool)| {
        let failures = verdict.goals.iter().filter(|goal| !goal.is_proved()).map(|goal| goal.span);
        Some(Action {
            uri: places.document(span)?.uri.clone(),
            site: span.start..span.end,
            failures: failures.filter(|other| other.source == span.source).collect(),
            comment: comment.clone(),
            is_inferred,
        })
    };
    inferred.chain(bare.map(|(span, clause)| (*span, clause, false))).filter_map(action).collect()
}

/// Those of `known` that bear on the range that is asked about, one for each site.
pub fn at(document: &Document, known: &[Action], asked: &CodeActionParams) -> Vec<CodeAction> {
    let kind = CodeActionKind::QUICKFIX;
    let is_wanted = asked.context.only.as_ref().is_none_or(|only| only.contains(&kind));
    let lines = &document.lines;
    let Some(code_tree) = is_wanted.then(|| CodeTree::of(&lines.text)).flatten() else {
        return Vec::new();
    };
    let [start, end] = [asked.range.start, asked.range.end].map(|it| lines.offset(it) as u32);
    let bare_loop = code_tree.loop_at(start).filter(|site| {
        let place = code_tree.place_for_clauses(site.clone()) as usize;
        following_specification(document, place)
            .is_none_or(|it| !lines.text[it].contains("invariant"))
    });
    let bare_loop = bare_loop.map(|site| Action {
        uri: document.uri.clone(),
        site,
        failures: Vec::new(),
        comment: LOOP_CLAUSE.into(),
        is_inferred: false,
    });
    let mut sites = Vec::new();
    let offer = |action: &Action| {
        let place = code_tree.place_for_clauses(action.site.clone());
        let failures = action.failures.iter().map(|span| (span.start, span.end));
        let mut ranges = failures.chain([(action.site.start, action.site.end.max(place))]);
        if sites.contains(&action.site) || !ranges.any(|(from, to)| from <= end && start <= to) {
            return None;
        }
        sites.push(action.site.clone());
        let what =
            if action.is_inferred { "the inferred clauses" } else { "an invariant to fill in" };
        let line = lines.position(action.site.start as usize).line + 1;
        let changes =
            [(document.uri.clone(), vec![insertion(document, place as usize, &action.comment)])];
        Some(CodeAction {
            title: format!("Insert {what} (line {line})"),
            kind: Some(kind.clone()),
            edit: Some(WorkspaceEdit::new(changes.into())),
            ..CodeAction::default()
        })
    };
    known.iter().filter(|it| it.uri == document.uri).chain(&bare_loop).filter_map(offer).collect()
}
