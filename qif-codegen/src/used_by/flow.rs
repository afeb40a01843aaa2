//! Where a value of a changed type can go. The compiler may fault it there, and not where it came from.

use std::collections::{BTreeMap, BTreeSet};

use super::source::{Form, Program};

/// A variable by its function and name, or with no function an item or a field of the program's own.
type Name<'p> = (Option<usize>, &'p str);

pub(super) struct Flow<'p> {
    program: &'p Program,
    /// The statements that have each name.
    users: BTreeMap<Name<'p>, BTreeSet<usize>>,
    /// For each statement, the variables in it whose types follow from their later uses.
    open: BTreeMap<usize, Vec<Name<'p>>>,
}

impl<'p> Flow<'p> {
    /// `is_known` has the names of the bindings' types.
    pub(super) fn of(program: &'p Program, is_known: &dyn Fn(&str) -> bool) -> Self {
        let statements = &program.statements;
        let scope = |statement: usize| Some(statements[statement].scope);
        let variables: BTreeSet<Name<'_>> = (0..statements.len())
            .flat_map(|at| statements[at].binds.iter().map(move |name| (scope(at), &**name)))
            .collect();
        let (mut users, mut settled): (BTreeMap<_, BTreeSet<usize>>, _) = (BTreeMap::new(), BTreeSet::new());
        for mention in program.mentions.iter().filter(|mention| mention.form != Form::Text) {
            let (at, name) = (mention.statement, &*mention.name);
            let is_variable =
                mention.form != Form::Member && mention.qualifier.is_none() && variables.contains(&(scope(at), name));
            users.entry((scope(at).filter(|_| is_variable), name)).or_default().insert(at);
            if is_known(name) || (is_variable && !statements[at].binds.contains(&mention.name)) {
                settled.insert(at);
            }
        }
        // Such as `let mut all = Vec::new();`.
        let mut open: BTreeMap<usize, Vec<Name<'_>>> = BTreeMap::new();
        for at in (0..statements.len()).filter(|at| statements[*at].is_inferred && !settled.contains(at)) {
            for name in statements[at].binds.iter().map(|name| (scope(at), &**name)) {
                users.get(&name).into_iter().flatten().for_each(|user| open.entry(*user).or_default().push(name));
            }
        }
        Self { program, users, open }
    }

    /// These statements, and all that their values can reach.
    pub(super) fn from(&self, starts: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let mut reached: BTreeSet<usize> = starts.into_iter().collect();
        let mut pending = Vec::from_iter(reached.iter().map(|at| (*at, true)));
        while let Some((at, is_start)) = pending.pop() {
            let statement = &self.program.statements[at];
            let bound = statement.binds.iter().map(|name| (Some(statement.scope), &**name));
            // A stated type stops the flow, unless it is itself what has changed.
            let declared = statement.declares.as_deref().filter(|_| is_start).map(|name| (None, name));
            for name in bound.chain(declared).chain(self.open.get(&at).into_iter().flatten().copied()) {
                let users = self.users.get(&name).into_iter().flatten();
                pending.extend(users.filter(|user| reached.insert(**user)).map(|user| (*user, false)));
            }
        }
        reached
    }
}
