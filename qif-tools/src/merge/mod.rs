//! Copying objects between documents, and joining the results of one plan.

mod import;
mod meaning;
mod objects;
mod references;
mod results;
pub(crate) mod units;

use std::collections::{BTreeMap, HashMap, HashSet};

use qif_model::{Document, Error, Id, Index, Result, Rule};
use qif_runtime::rewriting::{check_added_attributes, copied, release};

use self::import::{Giver, Receiver};
use self::objects::Objects;
pub use self::results::results;
use crate::chain::Key;
use crate::revision;

/// Whether objects can go from `other` into `first`.
fn check_source<D: Document>(first: &D, other: &D) -> Result<()> {
    check_added_attributes(other)?;
    let (wanted, found) = (release(first), release(other));
    let message = || format!("it is QIF {found}, and the other document {wanted}; upgrade the older one first");
    if wanted == found { Ok(()) } else { Err(Error::new(Rule::UnsupportedRelease, message())) }
}

/// Copies the objects with these ids, and all that they refer to. Gives the new id for each old one.
///
/// An object inside another, as a measurement is in its results, brings that whole. One that is only needed is not
/// copied where `into` has its equal. Quantities keep their size: a value names its unit where the documents' differ,
/// and bare coordinates are converted. On an error nothing has changed.
pub fn copy<D: Document>(
    into: &mut D,
    from: &D,
    ids: impl IntoIterator<Item = impl Into<Id>>,
) -> Result<BTreeMap<Id, Id>> {
    check_source(into, from)?;
    let (own, index) = (Index::of(into.root()), Index::of(from.root()));
    let objects = Objects::of(&index)?;
    let giver = Giver { index: &index, objects: &objects, places: None };
    let mut receiver = Receiver::new(copied(into, &mut |_| true)?, &own, &Objects::of(&own)?)?;

    let mut places: HashMap<Id, Vec<usize>> = HashMap::new();
    for (at, object) in objects.all.iter().enumerate() {
        object.ids().into_iter().for_each(|id| places.entry(id).or_default().push(at));
    }
    let place = |id: Id| match places.get(&id).map_or(&[][..], Vec::as_slice) {
        [only] => Ok(*only),
        [] => Err(Error::new(Rule::UnresolvedReference, format!("id {id} names nothing"))),
        _ => Err(Error::new(Rule::DuplicateKey, format!("id {id} is the id of more than one object"))),
    };
    let asked: HashSet<usize> = ids.into_iter().map(|id| place(id.into())).collect::<Result<_>>()?;
    let (mut chosen, mut seen) = (objects.with_needs(asked.iter().copied().collect()), HashSet::new());
    loop {
        let mut more = chosen.clone();
        for object in chosen.iter().map(|at| &objects.all[*at]) {
            if seen
                .insert(object.around.iter().chain([&object.element]).map(|element| element.name()).collect::<String>())
            {
                more.extend(receiver.companions(&giver, object)?);
            }
        }
        let before = std::mem::replace(&mut chosen, objects.with_needs(more));
        if before.len() == chosen.len() {
            break;
        }
    }

    let equals = receiver.equals(&objects, &|at| asked.contains(&at));
    let new_ids = receiver.import(&giver, &chosen, &equals)?;
    revision::check(&receiver.document, [&*into, from].into_iter())?;
    *into = receiver.document;
    let copied = chosen.iter().flat_map(|at| &objects.all[*at].identified);
    Ok(copied.filter_map(|element| Some((element.id()?, *new_ids.get(&Key::of(*element))?))).collect())
}
