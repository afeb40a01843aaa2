//! Links to other documents, and the references that lead through them.

use std::io::ErrorKind;

use foldhash::HashMap;

use crate::document::files::read_linked;
use crate::document::{DocumentType, parse};
use crate::error::finding::Rule;
use crate::error::wording::with_article;
use crate::qif::checks::ExternalReference;
use crate::qif::checks::messages::{needed, vagueness};
use crate::qif::checks::options::ValidateOptions;
use crate::qif::checks::pending::Pending;
use crate::qif::index::Index;
use crate::qif::index::links::Link;
use crate::qif::roles::role;
use crate::schema::constraint::Constraint;
use crate::schema::globals::Schema;
use crate::xsd::keys;
use crate::xsd::keys::identity::Keeps;

/// `keys` are those that the target of each reference would have to be in, were it local.
pub(super) fn check(
    links: &[(usize, Link)],
    references: &[ExternalReference],
    keys: &HashMap<usize, Vec<&'static Constraint>>,
    schema: &'static Schema,
    types: &[&'static DocumentType],
    options: &ValidateOptions,
) -> Vec<Pending> {
    let mut pending = Vec::new();
    let fault = |reference: &ExternalReference, why: String| {
        Pending::new(reference.at, Rule::ExternalReference, format!("{} {} {why}", reference.name, reference.target))
    };
    let mut through: HashMap<u32, Vec<&ExternalReference>> = HashMap::default();
    references
        .iter()
        .for_each(|reference| through.entry(reference.target.link.unwrap_or(0)).or_default().push(reference));

    for (number, (at, link)) in links.iter().enumerate() {
        let references = through.remove(&link.id.0).unwrap_or_default();
        let about_link = |finding| Pending { at: *at, finding, other: None };
        if number >= options.read.limits.documents {
            pending.push(Pending::new(
                *at,
                Rule::Limit,
                format!("more links than the limit of {}", options.read.limits.documents),
            ));
            return pending;
        }
        let name = match options.resolver.locate(link, options.location.as_deref()) {
            Ok(name) => name,
            // Nothing says that the document is missing, only that there is no way to look.
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                pending.push(about_link(link.missing(&error)).warning());
                continue;
            }
            Err(error) => {
                pending.push(about_link(link.missing(&error)));
                continue;
            }
        };
        let read = read_linked(&*options.resolver, &name, &options.read.limits)
            .and_then(|bytes| parse(types, &bytes, &options.read));
        let checked = read.map_err(|error| link.missing(&error)).and_then(|(document, parsed, _)| {
            link.check(parsed.view(document.schema).root)?;
            Ok((document, parsed))
        });
        let (document, parsed) = match checked {
            Ok(linked) => linked,
            Err(finding) => {
                pending.push(about_link(finding));
                continue;
            }
        };
        let root = parsed.view(document.schema).root;
        let (members, index) = (keys::check(root, Keeps::Members, |_, _| {}).members, Index::of(root));
        pending.extend(references.into_iter().filter_map(|reference| {
            let id = reference.target.id;
            let Some(found) = index.by_id(id) else { return Some(fault(reference, "names nothing".to_owned())) };
            // Another release has other keys.
            let keys = keys.get(&reference.address).filter(|_| std::ptr::eq(document.schema, schema))?;
            let broken = keys.iter().filter(|key| found.ty.plays(role::LINK) || !members.contains(&(key.name, id)));
            let key = broken.min_by_key(|key| vagueness(key))?;
            Some(fault(reference, format!("is {}; {} is needed", with_article(found.name()), needed(key))))
        }));
    }
    // Link 0 is the reader's placeholder for a value that it has reported.
    let unlinked = through.into_iter().filter(|(link, _)| *link != 0).flat_map(|(_, references)| references);
    pending.extend(
        unlinked.map(|reference| fault(reference, "cannot be reached: the document has no such link".to_owned())),
    );
    pending
}
