//! What the pages say of an item in one word, and how many items they say it of.

use crate::report::status::ItemStatus;

/// From the one that most needs attention.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Category {
    Refuted,
    Unproved,
    NotChecked,
    /// Its goals are proved, but it rests on an item of one of the three kinds above.
    Conditional,
    Assumed,
    NoContract,
    Proved,
}

/// How a category is shown. The sign and the word say it without colour.
#[derive(Clone, Copy)]
pub struct Badge {
    pub class: &'static str,
    pub sign: &'static str,
    pub word: &'static str,
    pub meaning: &'static str,
}

impl Category {
    pub fn badge(self) -> Badge {
        let (class, sign, word, meaning) = match self {
            Category::Proved => ("proved", "✓", "Proved", "meets its contract"),
            Category::Conditional => {
                ("conditional", "◐", "Conditional", "rests on what is not proved")
            }
            Category::Refuted => ("refuted", "✗", "Refuted", "fails on a known input"),
            Category::Unproved => ("unproved", "?", "Unproved", "no proof was found"),
            Category::Assumed => ("assumed", "≈", "Assumed", "believed without proof"),
            Category::NotChecked => ("unchecked", "…", "Not checked", "no verdict in this run"),
            Category::NoContract => ("bare", "–", "No contract", "nothing is claimed"),
        };
        Badge { class, sign, word, meaning }
    }

    /// Whether a proof that rests on it is conditional.
    pub fn is_open(self) -> bool {
        self < Category::Conditional
    }
}

impl From<ItemStatus> for Category {
    fn from(status: ItemStatus) -> Category {
        match status {
            ItemStatus::Proved => Category::Proved,
            ItemStatus::Unproved => Category::Unproved,
            ItemStatus::Refuted => Category::Refuted,
        }
    }
}

pub struct Tally {
    pub total: usize,
    pub proved: usize,
    pub shares: Vec<(Badge, usize)>,
}

impl Tally {
    /// It lists the two categories that only some runs have only if an item has them.
    pub fn of(categories: impl Iterator<Item = Category> + Clone) -> Tally {
        use Category::*;
        let number = |wanted| categories.clone().filter(|it| *it == wanted).count();
        let all = [Proved, Conditional, Refuted, Unproved, Assumed, NoContract, NotChecked];
        let shown =
            all.into_iter().filter(|it| !matches!(it, Conditional | NotChecked) || number(*it) > 0);
        let shares = shown.map(|it| (it.badge(), number(it))).collect();
        Tally { total: categories.clone().count(), proved: number(Proved), shares }
    }

    pub fn present(&self) -> Vec<(Badge, usize)> {
        self.shares.iter().copied().filter(|(_, number)| *number > 0).collect()
    }
}
