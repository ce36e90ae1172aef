//! Signatures and specifications make types known that OCaml does not know, so those must decide
//! nothing.
//!
//! A definition under a signature has the signature's type at once, while OCaml keeps the most
//! general one until the structure ends. And a signature with no specification hides no type from us.

use super::Infer;
use super::application::Arguments;
use super::generality::narrowed_parts;
use super::principal::Typing;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::tree::{Label, Symbol, Type};
use crate::typing::scope::Value;

impl<'s> Infer<'_, 's> {
    /// The type of a use of `value`.
    pub(super) fn instance_of(&mut self, value: &Value) -> Type {
        let (mut ty, mut generics) = (&value.ty, value.generics);
        match value.general.as_ref().filter(|_| !self.in_term) {
            Some(general) if self.principal.typing == Typing::AsOcaml => {
                (ty, generics) = (general, general.generics());
            }
            Some(general) => {
                // Where two variables are one, any type may pass between them.
                let whole =
                    |part| if matches!(part, Type::Parameter(_)) { ty.clone() } else { part };
                self.narrowed.extend(narrowed_parts(general, ty).into_iter().map(whole));
            }
            None => {}
        }
        let instance = self.types.fresh_many(generics);
        if instance.is_empty() { ty.clone() } else { ty.instantiate(&instance) }
    }

    /// Whether a signature or a contract alone may have told that something has the type `owner`.
    pub(super) fn may_be_narrowed_to(&self, owner: &Symbol) -> bool {
        self.narrowed.iter().any(|ty| ty.symbols().contains(owner))
    }

    /// OCaml matches arguments by position if they are all that the function's type shows.
    pub(super) fn require_known_labels(
        &mut self,
        ty: &Type,
        arguments: &Arguments<'s>,
        span: Span,
    ) -> Result<()> {
        if self.in_term || arguments.iter().any(|(label, _)| *label != Label::None) {
            return Ok(());
        }
        let (mut required, _) = self.types.arrows(ty, usize::MAX);
        required.retain(|(label, _)| !matches!(label, Label::Optional(_)));
        if required.iter().take(arguments.len()).all(|(label, _)| *label == Label::None) {
            return Ok(());
        }
        let has_label =
            |ty: &Type| ty.any(&mut |part| matches!(part, Type::Arrow(Label::Named(_), ..)));
        if (required.len() > arguments.len() && self.store.may_hide_function_type())
            || (required.len() == arguments.len() && self.narrowed.iter().any(has_label))
        {
            let message = "This call omits labels, and OCaml's reading of it depends on what a signature hides.";
            return Err(Diagnostic::new(span, message).help("Write the labels."));
        }
        Ok(())
    }
}
