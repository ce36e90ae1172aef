//! Names, modules and type inference over code and specifications.

mod effects;
mod inline;
mod iterators;
mod termination;
