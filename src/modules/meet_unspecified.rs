//! The values of a signature that have no contract.

use super::checker::Checker;
use super::guards::has_invariant;
use super::seal::Seal;
use super::startup::Unproved;
use crate::check::effects;
use crate::tree::*;

impl Checker<'_> {
    /// Such a value is proved only if it could break an invariant that clients assume. Says whether
    /// clients can call it, knowing nothing but that it returns.
    pub(super) fn meet_unspecified(
        &mut self,
        seal: &mut Seal,
        demand: usize,
        mut wrapper: Vec<Function>,
    ) -> bool {
        let symbol = seal.demands[demand].symbols[0].clone();
        let contract = &mut wrapper[0].definition.contract;
        let allowed = contract.modifies.take();
        contract.written = false;
        let earlier = std::mem::take(&mut self.reached);
        let readable = self.finish_verified(&mut wrapper).is_ok();
        let reached = std::mem::replace(&mut self.reached, earlier);
        let Definition { parameters, result, contract, effects, .. } = &wrapper[0].definition;
        let writes = !effects.writes.is_empty();
        seal.is_unverified_code_inert &= readable
            && !writes
            && effects.result_shares.is_empty()
            && self.is_fully_read(&wrapper[0]);
        if !readable {
            return false;
        }
        let mut may_break =
            contract.ensures.iter().any(|invariant| writes || invariant.mentions(result));
        let contained = effects.raises.is_empty()
            && effects.writes.iter().all(|place| {
                let is_root = |allowed: &Expr| {
                    allowed.as_local().is_some_and(|local| place.root == Root::Local(local.clone()))
                };
                allowed.iter().flatten().any(is_root)
            });
        let is_total = || effects::is_evidently_total(&wrapper[0], &self.store);
        // A constant exists once its module has started, but the functions in it may still fail,
        // and nothing has checked the invariants of its records.
        let is_plain_constant = parameters.is_empty() && !result.ty.holds_function(&self.store);
        may_break |= is_plain_constant && !is_total() && self.builds_invariant(&wrapper[0]);
        let returns =
            may_break || is_plain_constant || (is_total() && !self.needs_unreached(&wrapper[0]));
        // The type given for a parameter may hold functions.
        let counts_on_callees = !is_plain_constant
            || !Representation::hidden_in(&result.ty, &self.store).parameters.is_empty();
        let usable = contained && returns && self.check_boundary(seal, demand, &wrapper[0]).is_ok();
        seal.run_time_links.push((symbol, wrapper[0].symbol.clone()));
        if may_break {
            if writes {
                self.keep_invariants_when_raising(&mut wrapper[0].definition);
            }
            self.reached.extend(reached);
            self.declare_functions(wrapper);
        } else if usable {
            if counts_on_callees {
                self.rely_on(&wrapper[0]);
            }
            self.record_unproved(Unproved::Finished(wrapper.remove(0)));
        }
        usable
    }

    fn builds_invariant(&self, function: &Function) -> bool {
        function.definition.body.iter().any(|body| {
            body.contains(&|part| {
                matches!(*part.kind, ExprKind::Record(_)) && has_invariant(&part.ty, &self.store)
            })
        })
    }

    /// The caller may catch an exception, and go on with the arguments that were written.
    fn keep_invariants_when_raising(&self, definition: &mut Definition) {
        let Definition { result, contract, effects, span, .. } = definition;
        let restored = contract.ensures.iter().filter(|invariant| !invariant.mentions(result));
        let conditions: Vec<Expr> = restored.cloned().collect();
        if conditions.is_empty() {
            return;
        }
        for exception in &effects.raises {
            let payload = self.store.exception(exception).and_then(|it| it.payload.clone());
            contract.raises.push(Raises {
                exception: exception.clone(),
                payload: payload.map(|ty| Local::fresh("payload", ty)),
                conditions: conditions.clone(),
                span: *span,
            });
        }
    }
}
