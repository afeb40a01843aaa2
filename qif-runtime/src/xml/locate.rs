//! Lines, columns and paths. They are worked out only once there is a finding, by reading again.

use foldhash::HashMap;

use super::cursor::{Cursor, Tag};
use crate::error::finding::Finding;
use crate::error::limits::Limits;

/// Builds paths such as `/QIFDocument/Transforms/Transform[2]` during a walk.
#[derive(Default)]
pub(crate) struct Trail<'n> {
    pub(crate) path: String,
    /// For each open element: the path's length before it, and how often each child has come.
    open: Vec<(usize, HashMap<&'n str, usize>)>,
}

impl<'n> Trail<'n> {
    pub(crate) fn enter(&mut self, name: &'n str) {
        let position =
            self.open.last_mut().map_or(1, |(_, seen)| *seen.entry(name).and_modify(|n| *n += 1).or_insert(1));
        self.open.push((self.path.len(), HashMap::default()));
        push_step(&mut self.path, name, position);
    }

    pub(crate) fn leave(&mut self) {
        self.path.truncate(self.open.pop().map_or(0, |(length, _)| length));
    }
}

pub(crate) fn push_step(path: &mut String, name: &str, position: usize) {
    path.push('/');
    path.push_str(name);
    if position > 1 {
        path.push('[');
        path.push_str(itoa::Buffer::new().format(position));
        path.push(']');
    }
}

/// Calls `visit` for each stretch of text with its start and the path of the innermost element around
/// it, as far as the text is well-formed. The flag says that the stretch begins with that element's tag.
/// `visit` says whether to go on.
fn stretches(text: &str, limits: Limits, visit: &mut dyn FnMut(usize, &str, bool) -> bool) {
    let mut cursor = Cursor::new(text, &[], limits);
    let Ok((_, root)) = cursor.root() else { return };
    let mut trail = Trail::default();
    trail.enter(root.local);
    let mut goes_on = visit(root.offset, &trail.path, true);
    let scanned = cursor.scan(&root, &mut |cursor, tag: Option<&Tag<'_>>| {
        match tag {
            Some(tag) => trail.enter(tag.local),
            None => trail.leave(),
        }
        goes_on = goes_on && visit(tag.map_or(cursor.at, |tag| tag.offset), &trail.path, tag.is_some());
        goes_on
    });
    if scanned.is_ok() && goes_on {
        visit(cursor.at, "", false);
    }
}

/// Where the elements with these paths start.
pub(crate) fn offsets_of<'p>(
    text: &str,
    limits: Limits,
    paths: impl Iterator<Item = &'p str>,
) -> HashMap<&'p str, Option<usize>> {
    let mut offsets: HashMap<&str, Option<usize>> = paths.map(|path| (path, None)).collect();
    let mut missing = offsets.len();
    if missing > 0 {
        stretches(text, limits, &mut |start, path, is_tag| {
            if is_tag && let Some(offset @ None) = offsets.get_mut(path) {
                *offset = Some(start);
                missing -= 1;
            }
            missing > 0
        });
    }
    offsets
}

/// Lines and columns of offsets that come in rising order.
pub(crate) struct Lines<'t> {
    text: &'t [u8],
    at: usize,
    line: usize,
    column: usize,
}

impl<'t> Lines<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        Self { text: text.as_bytes(), at: 0, line: 1, column: 1 }
    }

    pub(crate) fn advance_to(&mut self, offset: usize) -> (usize, usize) {
        let (start, end) = (self.at, offset.clamp(self.at, self.text.len()));
        for found in memchr::memchr2_iter(b'\n', b'\r', &self.text[start..end]) {
            // The line feed after a carriage return ends the line for both.
            if !self.text[start + found..].starts_with(b"\r\n") {
                (self.line, self.column, self.at) = (self.line + 1, 1, start + found + 1);
            }
        }
        self.column += self.text[self.at..end].iter().filter(|byte| !matches!(byte, b'\r' | 0x80..0xC0)).count();
        self.at = end;
        (self.line, self.column)
    }
}

/// The path of a finding that is about the parent of the element at its offset.
pub(crate) const PARENT: &str = "..";

fn path_for(finding: &Finding, around: &str) -> String {
    around.rsplit_once('/').filter(|_| finding.path == PARENT).map_or(around, |(parent, _)| parent).to_owned()
}

/// Gives each finding the line, column and path of its offset, and puts them in document order.
pub(crate) fn place_all(text: &str, limits: Limits, mut findings: Vec<(usize, Finding)>) -> Vec<Finding> {
    findings.sort_by_key(|(offset, _)| *offset);
    let (mut placed, mut around) = (0, String::new());
    if !findings.is_empty() {
        stretches(text, limits, &mut |start, path, _| {
            while let Some((_, finding)) = findings.get_mut(placed).filter(|(offset, _)| *offset < start) {
                finding.path = path_for(finding, &around);
                placed += 1;
            }
            path.clone_into(&mut around);
            placed < findings.len()
        });
    }
    findings[placed..].iter_mut().for_each(|(_, finding)| finding.path = path_for(finding, &around));
    let mut lines = Lines::new(text);
    let with_line = |(offset, finding): (usize, Finding)| {
        let (line, column) = lines.advance_to(offset);
        Finding { line: Some(line), column: Some(column), ..finding }
    };
    findings.into_iter().map(with_line).collect()
}

pub(crate) fn place(text: &str, offset: usize, finding: Finding) -> Finding {
    place_all(text, Limits::default(), vec![(offset, finding.clone())]).pop().unwrap_or(finding)
}
