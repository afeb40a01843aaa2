//! Finding and reading the files of a schema. Nothing is ever fetched.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use percent_encoding::percent_decode_str;

use super::versions;
use crate::graph::XS;
use crate::{Error, Result};

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// The attributes that XML itself defines, for a schema that imports them without a local copy.
const XML_SCHEMA: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/XML/1998/namespace">
  <attribute name="base" type="anyURI"/>
  <attribute name="id" type="ID"/>
  <attribute name="lang" type="token"/>
  <attribute name="space"><simpleType><restriction base="token">
    <enumeration value="default"/><enumeration value="preserve"/>
  </restriction></simpleType></attribute>
</schema>"#;

/// One file, in one target namespace. A file without its own can be included into several.
pub(crate) struct Source {
    pub(crate) path: PathBuf,
    /// The file's name, with as many folders as tell it from the others.
    pub(super) name: String,
    pub(crate) text: String,
    pub(crate) namespace: String,
    pub(crate) is_chameleon: bool,
    pub(crate) is_built_in: bool,
    /// The sources that it includes or redefines, by the offset of the element that says so.
    pub(super) includes: BTreeMap<usize, usize>,
}

impl Source {
    pub(crate) fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        let line = self.text.bytes().take(offset).filter(|byte| *byte == b'\n').count() + 1;
        Error::at(&self.path, u32::try_from(line).ok(), message)
    }
}

/// An include or import that is still to be followed.
struct Wanted {
    from: usize,
    offset: usize,
    location: Option<String>,
    namespace: String,
    is_include: bool,
}

impl Wanted {
    fn is_local(&self) -> bool {
        self.location.as_ref().is_some_and(|location| !location.contains("://") || location.starts_with("file:///"))
    }
}

pub(crate) fn parse_xml<'t>(path: &Path, text: &'t str) -> Result<roxmltree::Document<'t>> {
    // roxmltree recurses, and so does all that follows.
    const DEEPEST: usize = 200;
    let mut reached = text.split('<').skip(1).scan(0usize, |depth, tag| {
        let tag = tag.split_once('>').map_or(tag, |(tag, _)| tag);
        *depth = match tag.as_bytes() {
            [b'/', ..] => depth.saturating_sub(1),
            [b'!' | b'?', ..] | [.., b'/'] => *depth,
            _ => *depth + 1,
        };
        Some(*depth)
    });
    if reached.any(|depth| depth > DEEPEST) {
        return Err(Error::at(path, None, format!("elements are nested more than {DEEPEST} deep")));
    }
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    roxmltree::Document::parse_with_options(text, options)
        .map_err(|error| Error::at(path, Some(error.pos().row), format!("not well-formed XML: {error}")))
}

fn read_text(path: &Path) -> std::io::Result<String> {
    if !path.metadata()?.is_file() {
        return Err(std::io::Error::other("it is no regular file"));
    }
    let bytes = std::fs::read(path)?;
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declared = start
        .split("?>")
        .next()
        .and_then(|declaration| declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1));
    let encoding = match bytes[..] {
        [b'<', 0, ..] => UTF_16LE,
        [0, b'<', ..] => UTF_16BE,
        _ => declared.and_then(|label| Encoding::for_label(label.as_bytes())).map_or(UTF_8, Encoding::output_encoding),
    };
    match encoding.decode(&bytes) {
        (text, _, false) => Ok(text.into_owned()),
        (_, used, true) => Err(std::io::Error::other(format!("it is not {} text", used.name()))),
    }
}

#[derive(Default)]
struct Loader {
    sources: Vec<Source>,
    wanted: Vec<Wanted>,
    gaps: Gaps,
}

/// What was not read.
#[derive(Default)]
pub(super) struct Gaps {
    /// XSD lets a file be missing. Whatever it was to define is an error where it is used.
    pub(super) files: Vec<Error>,
    /// Parts that are meant for another version of XSD.
    pub(super) parts: Vec<Error>,
}

pub(super) fn load(root: &Path, mappings: &BTreeMap<String, PathBuf>) -> Result<(Vec<Source>, Gaps)> {
    let mut loader = Loader::default();
    let (path, text) = root
        .canonicalize()
        .and_then(|path| Ok((read_text(&path)?, path)))
        .map(|(text, path)| (path, text))
        .map_err(|error| Error::io(root, &error))?;
    loader.add(path, text, None)?;
    // URLs come last, when the schema's own folders are known.
    while !loader.wanted.is_empty() {
        let wanted = loader.wanted.remove(loader.wanted.iter().position(Wanted::is_local).unwrap_or(0));
        if let Some(included) = loader.follow(&wanted, mappings)?.filter(|_| wanted.is_include) {
            loader.sources[wanted.from].includes.insert(wanted.offset, included);
        }
    }
    let mut sources = loader.sources;
    let tail = |path: &Path, parts: usize| {
        path.iter()
            .rev()
            .take(parts)
            .collect::<Vec<_>>()
            .iter()
            .rev()
            .map(|part| part.to_string_lossy())
            .collect::<Vec<_>>()
            .join("/")
    };
    let paths: BTreeSet<PathBuf> = sources.iter().map(|source| source.path.clone()).collect();
    for source in &mut sources {
        let is_unique =
            |parts: &usize| paths.iter().filter(|path| tail(path, *parts) == tail(&source.path, *parts)).count() == 1;
        source.name = tail(&source.path, (1..source.path.iter().count()).find(is_unique).unwrap_or(1));
    }
    Ok((sources, loader.gaps))
}

impl Loader {
    /// Gives the source, unless there is none.
    fn follow(&mut self, wanted: &Wanted, mappings: &BTreeMap<String, PathBuf>) -> Result<Option<usize>> {
        let from = &self.sources[wanted.from];
        let location = wanted.location.as_deref().unwrap_or(&wanted.namespace);
        let beside = |location: &str| {
            let written = location.trim_start_matches("file://").replace('\\', "/");
            let decoded = from.path.with_file_name(&*percent_decode_str(&written).decode_utf8_lossy());
            // A file's name may have a % of its own.
            Some(from.path.with_file_name(&written))
                .filter(|path| !decoded.exists() && path.exists())
                .unwrap_or(decoded)
        };
        let found = mappings.get(location).cloned().or_else(|| {
            if wanted.is_local() { Some(beside(location)) } else { self.same_name(wanted.location.as_deref()?) }
        });
        let Some(path) = found else {
            let is_loaded = self.sources.iter().any(|source| source.namespace == wanted.namespace);
            match (&wanted.location, &*wanted.namespace) {
                _ if is_loaded && !wanted.is_include => {}
                (_, XML_NAMESPACE) => self.add_xml_schema(wanted)?,
                // Any name that it was to bring will be reported where it is used.
                (None, _) => {}
                (Some(url), _) => self.gaps.files.push(from.error(
                    wanted.offset,
                    format!(
                        "{url} is never fetched, and the schema's folders have no file of that name; put a copy there, \
                     or map it to a local file with `--map {url}=FILE` (in a build script, `Builder::map`)"
                    ),
                )),
            }
            return Ok(None);
        };
        let unreadable = |error: std::io::Error| {
            from.error(wanted.offset, format!("cannot read {location} ({}): {error}", path.display()))
        };
        let canonical = match path.canonicalize() {
            Ok(canonical) if canonical.is_file() => canonical,
            Err(error) if mappings.contains_key(location) => return Err(unreadable(error)),
            _ if wanted.namespace == XML_NAMESPACE && !wanted.is_include => {
                return self.add_xml_schema(wanted).map(|()| None);
            }
            other => {
                self.gaps.files.push(unreadable(other.err().unwrap_or(std::io::Error::other("it is no regular file"))));
                return Ok(None);
            }
        };
        let is_it = |source: &Source| source.path == canonical && source.namespace == wanted.namespace;
        if let Some(known) = self.sources.iter().position(is_it) {
            return Ok(Some(known));
        }
        let text = read_text(&canonical).map_err(unreadable)?;
        self.add(canonical, text, Some(wanted))?;
        Ok(Some(self.sources.len() - 1))
    }

    fn add_xml_schema(&mut self, wanted: &Wanted) -> Result<()> {
        if self.sources.iter().all(|source| source.namespace != XML_NAMESPACE) {
            self.add("xml.xsd".into(), XML_SCHEMA.to_owned(), Some(wanted))?;
            self.sources.iter_mut().rev().take(1).for_each(|source| source.is_built_in = true);
        }
        Ok(())
    }

    /// The file that a URL ends in, in a folder of the schema or just below one.
    fn same_name(&self, url: &str) -> Option<PathBuf> {
        let name = url.rsplit('/').next()?;
        let folders: BTreeSet<&Path> = self
            .sources
            .iter()
            .filter(|source| !source.is_built_in)
            .filter_map(|source| source.path.parent())
            .collect();
        let below: BTreeSet<PathBuf> = folders
            .iter()
            .filter_map(|folder| folder.read_dir().ok())
            .flatten()
            .flatten()
            .map(|entry| entry.path())
            .collect();
        folders
            .into_iter()
            .chain(below.iter().map(PathBuf::as_path))
            .map(|folder| folder.join(name))
            .find(|path| path.is_file())
    }

    fn add(&mut self, path: PathBuf, text: String, wanted: Option<&Wanted>) -> Result<()> {
        let text = if text.contains(versions::VERSIONING) {
            versions::for_1_0(&path, &parse_xml(&path, &text)?, &mut self.gaps.parts)
        } else {
            text
        };
        let document = parse_xml(&path, &text)?;
        let schema = document.root_element();
        if !schema.has_tag_name((XS, "schema")) {
            return Err(Error::at(
                &path,
                Some(1),
                format!("the root is {}; expected xs:schema", schema.tag_name().name()),
            ));
        }
        let own = schema.attribute("targetNamespace").unwrap_or_default();
        let is_chameleon = own.is_empty() && wanted.is_some_and(|wanted| wanted.is_include);
        let namespace = wanted.map_or(own, |wanted| &wanted.namespace).to_owned();
        if let Some(wanted) = wanted.filter(|_| own != namespace && !is_chameleon) {
            let rule = if wanted.is_include { "src-include" } else { "src-import" };
            let message =
                format!("{} has the target namespace {own:?}; expected {namespace:?} [{rule}]", path.display());
            return Err(self.sources[wanted.from].error(wanted.offset, message));
        }
        let is_wanting = |node: &roxmltree::Node<'_, '_>| {
            ["include", "redefine", "import"].iter().any(|tag| node.has_tag_name((XS, *tag)))
        };
        for node in schema.children().filter(is_wanting) {
            let is_include = node.tag_name().name() != "import";
            self.wanted.push(Wanted {
                from: self.sources.len(),
                offset: node.range().start,
                location: node.attribute("schemaLocation").map(|location| location.trim().to_owned()),
                namespace: if is_include { &namespace } else { node.attribute("namespace").unwrap_or_default() }
                    .to_owned(),
                is_include,
            });
        }
        drop(document);
        self.sources.push(Source {
            path,
            name: String::new(),
            text,
            namespace,
            is_chameleon,
            is_built_in: false,
            includes: BTreeMap::new(),
        });
        Ok(())
    }
}
