use std::path::{Path, PathBuf};

use foldhash::HashMap;

use super::files::read_linked;
use super::{Document, entry};
use crate::error::Result;
use crate::error::finding::{Finding, Rule};
use crate::qif::index::Index;
use crate::qif::index::links::{Link, Resolver, own_qp_id};
use crate::qif::index::local_files::LocalFiles;
use crate::xsd::options::ReadOptions;

/// A document together with all that it links to, directly or not.
///
/// A link that cannot be followed does not fail the set. It is among the
/// [`findings`](Self::findings), and following a reference through it is an error.
#[derive(Debug)]
pub struct DocumentSet<D> {
    members: Vec<Member<D>>,
    findings: Vec<Finding>,
}

#[derive(Debug)]
struct Member<D> {
    document: D,
    name: Option<PathBuf>,
    links: HashMap<u32, Result<usize, Finding>>,
}

impl<D: Document> DocumentSet<D> {
    /// Reads a file, and the local files that it links to.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let (path, options) = (path.as_ref(), ReadOptions::default());
        let (document, warnings) = entry::from_path(path, &options)?;
        let mut set = Self::new(document, Some(path), &LocalFiles, &options);
        set.findings.splice(..0, warnings);
        Ok(set)
    }

    /// Starts from a document in memory, which is at `location`, and reads what it links to.
    pub fn new(document: D, location: Option<&Path>, resolver: &dyn Resolver, options: &ReadOptions) -> Self {
        let first = Member { document, name: location.map(Path::to_owned), links: HashMap::default() };
        let mut set = Self { members: vec![first], findings: Vec::new() };
        let names = location.into_iter().flat_map(|path| [Some(path.to_owned()), path.canonicalize().ok()]);
        let mut loaded: HashMap<PathBuf, Result<usize, String>> = names.flatten().map(|name| (name, Ok(0))).collect();
        let mut unlocated = Vec::new();
        let mut next = 0;
        while let Some(member) = set.members.get(next) {
            let from = member.name.clone();
            for link in links_of(&member.document) {
                match resolver.locate(&link, from.as_deref()) {
                    Ok(name) => {
                        if let Some(doubt) = link.doubt(resolver, from.as_deref()) {
                            set.findings.push(doubt.in_file(from.as_deref()));
                        }
                        let found =
                            loaded.entry(name.clone()).or_insert_with(|| set.load(name, resolver, options)).clone();
                        set.connect(next, &link, found);
                    }
                    Err(error) => unlocated.push((next, link, error)),
                }
            }
            next += 1;
        }
        // A link without a URI may name a document that another link has brought in.
        for (from, link, error) in unlocated {
            let is_it =
                |member: &Member<D>| link.uri.is_none() && own_qp_id(member.document.root()) == Some(link.qp_id);
            set.connect(from, &link, set.members.iter().position(is_it).ok_or_else(|| error.to_string()));
        }
        set
    }

    fn load(&mut self, name: PathBuf, resolver: &dyn Resolver, options: &ReadOptions) -> Result<usize, String> {
        if self.members.len() >= options.limits.documents {
            return Err(format!(
                "the set has reached the limit of {} documents ({})",
                options.limits.documents,
                Rule::Limit
            ));
        }
        let read = read_linked(resolver, &name, &options.limits).and_then(|bytes| entry::from_slice(&bytes, options));
        let (document, warnings) = read.map_err(|error| error.to_string())?;
        self.findings.extend(warnings.into_iter().map(|warning| warning.in_file(Some(&name))));
        self.members.push(Member { document, name: Some(name), links: HashMap::default() });
        Ok(self.members.len() - 1)
    }

    fn connect(&mut self, from: usize, link: &Link, found: Result<usize, String>) {
        let found = found.map_err(|why| link.missing(&why));
        let checked = found.and_then(|to| link.check(self.members[to].document.root()).map(|()| to));
        let member = &mut self.members[from];
        self.findings.extend(checked.clone().err().map(|problem| problem.in_file(member.name.as_deref())));
        member.links.insert(link.id.0, checked);
    }

    /// The document that the set was opened from.
    pub fn first(&self) -> &D {
        &self.members[0].document
    }

    /// Every document with its location, starting with the first.
    pub fn documents(&self) -> impl Iterator<Item = (Option<&Path>, &D)> {
        self.members.iter().map(|member| (member.name.as_deref(), &member.document))
    }

    /// An error for each link that cannot be followed, and the warnings of finding and reading documents.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// An index in which references lead across documents, and each value has its own document's units.
    pub fn index(&self) -> Index<'_> {
        self.added_to(Index::empty(), 0)
    }

    /// The index of another document, whose links lead by their QPIds to those of the set.
    #[doc(hidden)]
    pub fn index_with<'s>(&'s self, front: &'s D) -> Index<'s> {
        let members = self.members.iter().enumerate().rev();
        let places: HashMap<_, _> = members.map(|(at, member)| (own_qp_id(member.document.root()), at + 1)).collect();
        let target =
            |link: &Link| places.get(&Some(link.qp_id)).copied().ok_or_else(|| link.missing(&"it is not open"));
        let links: HashMap<_, _> = links_of(front).iter().map(|link| (link.id.0, target(link))).collect();
        let (mut index, needs_others) = (Index::empty(), links.values().any(Result::is_ok));
        index.add(front.root(), None, links);
        if needs_others { self.added_to(index, 1) } else { index }
    }

    fn added_to<'s>(&'s self, mut index: Index<'s>, before: usize) -> Index<'s> {
        for member in &self.members {
            let links = member.links.iter().map(|(id, to)| (*id, to.clone().map(|to| to + before)));
            index.add(member.document.root(), member.name.clone(), links.collect());
        }
        index
    }
}

#[doc(hidden)]
pub fn links_of(document: &impl Document) -> Vec<Link> {
    document.root().children().flat_map(|child| child.children()).filter_map(Link::of).collect()
}

/// A set of just this document. Its links are not followed.
impl<D: Document> From<D> for DocumentSet<D> {
    fn from(document: D) -> Self {
        Self { members: vec![Member { document, name: None, links: HashMap::default() }], findings: Vec::new() }
    }
}
