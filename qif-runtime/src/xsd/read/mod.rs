//! XML to typed values, with structure and facets checked on the way.
//!
//! A document is first read by streaming, which gives up at the first fault without a word. Only then
//! is it read again carefully: each element's children are looked at ahead, so that every independent
//! fault is told once, and lenient reading can mend it.

mod attributes;
mod content;
mod element;
mod findings;
mod lenient;
mod open;
mod plan;
mod repeats;
mod retyped;
mod trial;

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

pub(crate) use self::element::UNDECLARED;
use self::findings::Findings;
use self::lenient::WeightyNames;
use super::options::ReadOptions;
use crate::error::finding::{Finding, Rule};
use crate::schema::convention::{Care, Follows, Seen};
use crate::schema::field::{Field, Kind};
use crate::schema::globals::Schema;
use crate::schema::notes::{Spelling, XmlDetails, has_note, set_note};
use crate::schema::part::Derived;
use crate::schema::wildcard::Process;
use crate::schema::{builtin, convention};
use crate::xml::cursor::{Cursor, Malformed, Tag, with_line_feeds};
use crate::xml::find_forbidden;
use crate::xml::locate::place_all;
use crate::xml::qname::QName;
use crate::xml::source::Source;

/// What the root element must be.
#[derive(Clone, Copy)]
pub(crate) enum Root {
    /// This element, of its declared type.
    Element(&'static Field),
    /// Any global element, or any element with `xsi:type`.
    Any,
    /// An element with this declaration, which need not be global.
    Declared(&'static Field),
    /// Open XML, which is only checked.
    Open(Process),
    /// An element without a type, for the outermost elements inside it that have one.
    Inside,
}

pub(crate) struct Outcome {
    /// Absent where the text could not be followed to its end. Where there are errors, it has placeholders.
    pub(crate) root: Option<Parsed>,
    /// In document order.
    pub(crate) findings: Vec<Finding>,
    /// Where the faulty elements start that were not read.
    pub(crate) passed_over: HashSet<usize>,
    /// For [`Root::Inside`], in document order.
    pub(crate) inside: Vec<Parsed>,
}

#[derive(Clone)]
pub(crate) struct Parsed {
    pub(crate) value: Derived,
    /// Absent for a root that only `xsi:type` describes.
    pub(crate) declaration: Option<&'static Field>,
    pub(crate) name: QName,
    pub(crate) details: XmlDetails,
}

/// Why reading cannot go on.
enum Stop {
    /// Streaming met a fault, or the careful pass has as many as it may.
    Fault,
    Malformed(Box<Malformed>),
}

impl From<Box<Malformed>> for Stop {
    fn from(malformed: Box<Malformed>) -> Self {
        Self::Malformed(malformed)
    }
}

type Step<T = ()> = Result<T, Stop>;

#[derive(Default)]
struct Careful<'t> {
    /// Where each element ends, by where it starts.
    ends: HashMap<usize, usize>,
    findings: Findings<'t>,
    passed_over: HashSet<usize>,
    /// What holds inside each open element that has children, by its depth.
    care: Vec<Care>,
    weighty_names: Option<Rc<WeightyNames>>,
}

struct Reader<'t> {
    schema: &'static Schema,
    cursor: Cursor<'t>,
    careful: Option<Careful<'t>>,
    lenient: bool,
    /// The value is not kept, so what no Rust type can hold is no fault.
    only_checks: bool,
    /// Inside open XML, whose tree has been taken already.
    in_open_xml: bool,
    /// How many elements have been read, in the order in which a walk meets them.
    ordinal: usize,
    tally: u32,
    /// Whether an attribute that follows the document was missing.
    lacks_follower: bool,
    details: XmlDetails,
    /// The root has room for the details.
    keeps_details: bool,
    /// What has a type in open XML, while that is kept.
    inside: Option<Vec<Parsed>>,
}

/// `only_checks` says that the value will serve validation alone.
pub(crate) fn read<'t>(
    schema: &'static Schema,
    source: &'t Source<'_>,
    root: Root,
    options: &ReadOptions,
    only_checks: bool,
) -> Outcome {
    let text = &*source.text;
    let reader = |careful: Option<Careful<'t>>| Reader {
        schema,
        cursor: Cursor::new(text, schema.namespaces, options.limits),
        careful,
        lenient: options.lenient,
        only_checks,
        in_open_xml: false,
        ordinal: 0,
        tally: 0,
        lacks_follower: false,
        details: XmlDetails::default(),
        keeps_details: !matches!(root, Root::Element(field) if !has_note(field.ty(), &builtin::XML_DETAILS)),
        inside: matches!(root, Root::Inside).then(Vec::new),
    };
    let forbidden = find_forbidden(text);
    let mut streaming = reader(None);
    if let Some(Ok(parsed)) = forbidden.is_none().then(|| streaming.document(root)) {
        let inside = streaming.inside.unwrap_or_default();
        return Outcome { root: Some(parsed), findings: Vec::new(), passed_over: HashSet::default(), inside };
    }
    drop(streaming);

    let mut reader = reader(Some(Careful::default()));
    let result = match forbidden {
        Some(offset) => Err(Stop::Malformed(Malformed::character(text, offset))),
        None => reader.survey().and_then(|()| reader.document(root)),
    };
    let Careful { findings, passed_over, .. } = reader.careful.take().unwrap_or_default();
    let mut findings = findings.finish(options.limits.findings);
    let root = match result {
        Ok(parsed) => Some(parsed),
        Err(Stop::Fault) => None,
        Err(Stop::Malformed(fault)) => {
            findings.push((fault.offset, Finding::new(fault.rule, fault.message)));
            None
        }
    };
    Outcome {
        root,
        findings: place_all(source, options.limits, findings),
        passed_over,
        inside: reader.inside.unwrap_or_default(),
    }
}

impl<'t> Reader<'t> {
    /// Checks that the whole text is well-formed, and notes where each element ends.
    fn survey(&mut self) -> Step {
        let mut cursor = self.cursor.clone();
        let (_, root) = cursor.root()?;
        let (mut ends, mut open) = (HashMap::default(), Vec::new());
        cursor.scan(&root, &mut |cursor, tag| {
            match tag {
                Some(tag) => open.push(tag.offset),
                None => ends.extend(open.pop().map(|start| (start, cursor.at))),
            }
            true
        })?;
        cursor.finish()?;
        self.careful = Some(Careful { ends, ..Careful::default() });
        Ok(())
    }

    fn document(&mut self, root: Root) -> Step<Parsed> {
        let (prolog, tag) = self.cursor.root()?;
        if let Some(offset) = prolog.late_declaration {
            let message = || "whitespace comes before the XML declaration, which must be first".to_owned();
            self.mend(offset, (Rule::XmlSyntax, "xml"), &message, "ignored it")?;
        }
        prolog.instructions.into_iter().for_each(|body| self.keep_instruction(body));
        let name = QName::new(self.uri(&tag), tag.name);
        let declaration = match root {
            Root::Element(field) | Root::Declared(field) => Some(field),
            _ => self.schema.element(&name.namespace, tag.local),
        };
        let mut value = Derived::of(match root {
            Root::Element(field) => field.ty(),
            _ => &builtin::BOOLEAN,
        });
        match (root, declaration) {
            (Root::Open(process), _) => {
                self.in_open_xml = true;
                self.assess(&tag, process)?;
            }
            (Root::Inside, _) => {
                self.in_open_xml = true;
                self.assess_inside(&tag)?;
            }
            (Root::Element(field), _)
                if matches!(field.kind, Kind::Base) || field.starts_with(tag.known, "", tag.local).is_some() =>
            {
                self.element(field, &mut *value.value, &tag)?;
            }
            (Root::Any | Root::Declared(_), Some(field)) => value = self.element_of_any_type(field, &tag)?,
            (Root::Any, None) if self.names_type() => value = self.element_of_any_type(&UNDECLARED, &tag)?,
            _ => {
                let expected = declaration.map_or("a global element of the schema".to_owned(), |field| {
                    format!("{} in the namespace {:?}", field.name, field.namespace.uri)
                });
                let message =
                    format!("the root is {} in the namespace {:?}; expected {expected}", tag.local, name.namespace);
                return Err(Box::new(Malformed { rule: Rule::WrongRoot, offset: tag.offset, message }).into());
            }
        }
        let inside = self.details.instructions.len();
        for body in self.cursor.finish()? {
            self.keep_instruction(body);
        }
        self.details.trailing = self.details.instructions[inside..].to_vec();

        let mut details = XmlDetails { length: self.cursor.text.len(), ..std::mem::take(&mut self.details) };
        if let Some(root) = details.spellings.first_mut().filter(|spelling| spelling.ordinal == 1) {
            details.schema_location = root.schema_location.take();
            details.no_namespace_schema_location = root.no_namespace_schema_location.take();
        }
        convention::settle(value.ty, &mut *value.value, Follows::Document, self.seen(None));
        if let Root::Element(_) = root {
            set_note(value.ty, &mut *value.value, &builtin::XML_DETAILS, std::mem::take(&mut details));
        }
        Ok(Parsed { value, declaration, name, details })
    }

    fn uri(&self, tag: &Tag<'t>) -> &str {
        self.cursor.scope.uri(tag.binding)
    }

    fn keep_instruction(&mut self, body: &str) {
        if !self.in_open_xml {
            self.details.instructions.push(with_line_feeds(body).into_owned());
        }
    }

    /// The note on how the element that was started last is spelled.
    fn spelling(&mut self, field: &Field) -> &mut Spelling {
        let (ordinal, spellings) = (if self.in_open_xml { 0 } else { self.ordinal }, &mut self.details.spellings);
        if spellings.last().is_none_or(|last| last.ordinal != ordinal) {
            spellings.push(Spelling { ordinal, name: field.name, ..Spelling::default() });
        }
        let last = spellings.len() - 1;
        &mut spellings[last]
    }

    /// Whether faults with one meaning are mended. Open XML is kept as it is, so not there.
    fn mends(&self) -> bool {
        self.lenient && !self.in_open_xml
    }

    fn careful(&mut self) -> Step<&mut Careful<'t>> {
        self.careful.as_mut().ok_or(Stop::Fault)
    }

    #[cold]
    fn fault(&mut self, offset: usize, rule: Rule, message: &dyn Fn() -> String) -> Step {
        let (limits, end) = (self.cursor.limits, self.cursor.text.len());
        let findings = &mut self.careful()?.findings;
        if findings.errors() >= limits.findings {
            findings.error(end, Rule::Limit, limits.findings_message());
            return Err(Stop::Fault);
        }
        findings.error(offset, rule, message());
        Ok(())
    }

    /// `kind` is the rule, and the name that the warning is about.
    #[cold]
    fn warn(&mut self, offset: usize, kind: (Rule, &'t str), message: &dyn Fn() -> String) -> Step {
        let limit = self.cursor.limits.findings;
        self.careful()?.findings.warn(offset, kind, message, limit);
        Ok(())
    }

    /// A fault that lenient reading turns into a warning, which ends in what was `done` about it.
    #[cold]
    fn mend(&mut self, offset: usize, kind: (Rule, &'t str), message: &dyn Fn() -> String, done: &str) -> Step {
        if !self.mends() {
            return self.fault(offset, kind.0, message);
        }
        self.warn(offset, kind, &|| format!("{} ({done})", message()))
    }

    /// Passes over the faulty element that `tag` has just opened.
    fn pass_over(&mut self, tag: &Tag<'t>) -> Step {
        self.careful()?.passed_over.insert(tag.offset);
        Ok(self.cursor.skip(tag)?)
    }

    fn seen(&self, children: Option<usize>) -> Seen {
        Seen { children, tally: self.tally, was_missing: self.lacks_follower }
    }
}
