//! Links to other documents, and the references that lead through them.

use std::io::ErrorKind;
use std::path::PathBuf;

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
use crate::schema::node::Node;
use crate::xsd::keys;
use crate::xsd::keys::identity::Keeps;

/// A link that has been located, with its position in a walk and the references through it.
struct Use<'l> {
    at: usize,
    link: &'l Link,
    references: Vec<&'l ExternalReference>,
}

fn fault(reference: &ExternalReference, why: &str) -> Pending {
    Pending::new(reference.at, Rule::ExternalReference, format!("{} {} {why}", reference.name, reference.target))
}

/// `keys` are those that the target of each reference would have to be in, were it local.
pub(super) fn check(
    links: &[(usize, Link)],
    references: &[ExternalReference],
    keys: &HashMap<usize, Vec<&'static Constraint>>,
    schema: &'static Schema,
    types: &[&'static DocumentType],
    options: &ValidateOptions,
) -> Vec<Pending> {
    let mut through: HashMap<u32, Vec<&ExternalReference>> = HashMap::default();
    for reference in references {
        through.entry(reference.target.link.unwrap_or(0)).or_default().push(reference);
    }
    let (mut pending, most) = (Vec::new(), options.read.limits.documents);
    if let Some((at, _)) = links.get(most) {
        return vec![Pending::new(*at, Rule::Limit, format!("more links than the limit of {most}"))];
    }
    // Each document is read once, however many links name it.
    let mut uses: HashMap<PathBuf, Vec<Use<'_>>> = HashMap::default();
    for &(at, ref link) in links {
        let references = through.remove(&link.id.0).unwrap_or_default();
        let about_link = |finding| Pending { at, finding, other: None };
        match options.resolver.locate(link, options.location.as_deref()) {
            Ok(name) => {
                pending.extend(link.doubt(&*options.resolver, options.location.as_deref()).map(about_link));
                uses.entry(name).or_default().push(Use { at, link, references });
            }
            // Nothing says that the document is missing, only that there is no way to look.
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                pending.push(about_link(link.missing(&error)).warning())
            }
            Err(error) => pending.push(about_link(link.missing(&error))),
        }
    }
    for (name, uses) in uses {
        let read = read_linked(&*options.resolver, &name, &options.read.limits)
            .and_then(|bytes| parse(types, &bytes, &options.read));
        match read {
            Ok((document, parsed, _)) => {
                // Another release has other keys.
                let keys = Some(keys).filter(|_| std::ptr::eq(document.schema, schema));
                check_document(parsed.view(document.schema).root, &uses, keys, &mut pending);
            }
            Err(error) => {
                for Use { at, link, .. } in uses {
                    pending.push(Pending { at, finding: link.missing(&error), other: None });
                }
            }
        }
    }
    // Link 0 is the reader's placeholder for a value that it has reported.
    for reference in through.into_iter().filter(|(link, _)| *link != 0).flat_map(|(_, references)| references) {
        pending.push(fault(reference, "cannot be reached: the document has no such link"));
    }
    pending
}

fn check_document(
    root: Node<'_>,
    uses: &[Use<'_>],
    keys: Option<&HashMap<usize, Vec<&'static Constraint>>>,
    pending: &mut Vec<Pending>,
) {
    let mut references: Vec<&ExternalReference> = Vec::new();
    for Use { at, link, references: through } in uses {
        match link.check(root) {
            Ok(()) => references.extend(through),
            Err(finding) => pending.push(Pending { at: *at, finding, other: None }),
        }
    }
    if references.is_empty() {
        return;
    }
    let (members, index) = (keys::check(root, Keeps::Members, |_, _| {}).members, Index::of(root));
    for reference in references {
        let id = reference.target.id;
        let Some(found) = index.by_id(id) else {
            pending.push(fault(reference, "names nothing"));
            continue;
        };
        let keys = keys.and_then(|keys| keys.get(&reference.address)).into_iter().flatten();
        let broken = keys.filter(|key| found.ty.plays(role::LINK) || !members.contains(&(key.name(), id)));
        if let Some(key) = broken.min_by_key(|key| vagueness(key)) {
            pending.push(fault(reference, &format!("is {}; {} is needed", with_article(found.name()), needed(key))));
        }
    }
}
