//! Refuses a specification that speaks of a type which no use of its declaration decides.
//!
//! `forall x : 'b. exists y : 'b. x <> y` holds of some types and not of others. A proof at one of
//! them must not pass for a proof at all.

use super::{Infer, Meaning};
use crate::diagnostic::{Diagnostic, Result};
use crate::tree::{Definition, Type};

impl Infer<'_, '_> {
    /// Runs `read` on terms whose type variables must be among those of `own`.
    pub fn decided_by<T>(
        &mut self,
        own: &[Type],
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let start = self.spoken_of.len();
        let terms = read(self)?;
        self.require_decided(start, own).map(|()| terms)
    }

    /// The types that decide a contract: those of its function, and of the variables around it.
    pub fn deciding_types(&self, definition: &Definition) -> Vec<Type> {
        let around = self.locals.all().filter_map(|(_, meaning)| match meaning {
            Meaning::Variable(local) | Meaning::Function(local) => Some(local),
            _ => None,
        });
        let own = definition.parameters.iter().chain([&definition.result]);
        own.chain(around).map(|local| local.ty.clone()).collect()
    }

    /// The named type variables that `ty` decides.
    pub(super) fn variables_within(&mut self, ty: &Type) -> Vec<(String, Type)> {
        let (mut own, mut named) = (Vec::new(), self.type_variables.clone());
        self.add_unknowns(ty, &mut own);
        named.retain(|(_, variable)| {
            let mut unknowns = Vec::new();
            self.add_unknowns(variable, &mut unknowns);
            unknowns.iter().all(|it| own.contains(it))
        });
        named
    }

    /// Checks the types that terms have spoken of since there were `start` of them.
    pub(super) fn require_decided(&mut self, start: usize, own: &[Type]) -> Result<()> {
        let spoken = self.spoken_of.split_off(start);
        // The other typings only look for the most general type of the function.
        if spoken.is_empty() || self.principal.generalises() {
            return Ok(());
        }
        let own = self.types.resolve(&Type::Tuple(own.into()));
        let mut is_open = |part: &Type| {
            matches!(part, Type::Unknown(_) | Type::Parameter(_)) && !own.any(&mut |it| it == part)
        };
        let Some((_, span)) =
            spoken.iter().find(|(ty, _)| self.types.resolve(ty).any(&mut is_open))
        else {
            return Ok(());
        };
        let message = "This could be of any type, and no parameter or result decides which.";
        Err(Diagnostic::new(*span, message)
            .help("Write the type that you mean, or state a `lemma`, which holds at every type."))
    }
}
