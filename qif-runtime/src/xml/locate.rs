//! Lines, columns and paths. They are worked out only once there is a finding, by reading again.

use foldhash::HashMap;

use super::cursor::{Cursor, Item, Tag};
use super::source::Source;
use crate::error::finding::Finding;
use crate::error::limits::Limits;
use crate::error::order::sort_by_rank;
use crate::error::wording::shortened;

/// Adds to a path such as `/QIFDocument/Transforms/Transform[2]`.
pub(crate) fn push_step(path: &mut String, name: &str, position: usize) {
    path.push('/');
    path.push_str(&shortened(name));
    if position > 1 {
        path.push('[');
        path.push_str(itoa::Buffer::new().format(position));
        path.push(']');
    }
}

/// How often each child of an element has come.
#[derive(Default)]
struct Siblings<'t>(HashMap<&'t str, usize>);

impl<'t> Siblings<'t> {
    fn push_next(&mut self, name: &'t str, path: &mut String) {
        push_step(path, name, *self.0.entry(name).and_modify(|count| *count += 1).or_insert(1));
    }
}

/// Calls `visit` with the offset and name of each start tag, and the offset after each end tag, for as
/// long as it says to go on and the text is well-formed.
fn each_tag<'t>(text: &'t str, limits: Limits, visit: &mut dyn FnMut(usize, Option<&'t str>) -> bool) {
    let mut cursor = Cursor::new(text, &[], limits);
    let Ok((_, root)) = cursor.root() else { return };
    let mut goes_on = visit(root.offset, Some(root.local));
    let scanned = cursor.scan(&root, &mut |cursor, tag: Option<&Tag<'t>>| {
        goes_on = goes_on && visit(tag.map_or(cursor.at, |tag| tag.offset), tag.map(|tag| tag.local));
        goes_on
    });
    if scanned.is_ok() && goes_on {
        visit(cursor.at, None);
    }
}

/// Where the elements with these paths start, in a text that is well-formed.
pub(crate) fn offsets_of<'p>(text: &str, limits: Limits, paths: &[&'p str]) -> HashMap<&'p str, usize> {
    // The paths as a tree. Each branch has its steps, and the path that ends there if one does.
    let mut tree: Vec<(HashMap<&str, usize>, Option<&str>)> = vec![Default::default()];
    let mut missing = 0;
    for path in paths {
        let mut branch = 0;
        for step in path.split('/').skip(1) {
            let new = tree.len();
            branch = *tree[branch].0.entry(step).or_insert(new);
            tree.resize_with(new.max(branch + 1), Default::default);
        }
        missing += usize::from(tree[branch].1.replace(path).is_none());
    }
    let (mut offsets, mut step) = (HashMap::default(), String::new());
    let mut cursor = Cursor::new(text, &[], limits);
    let mut next = (missing > 0).then(|| cursor.root().map(|(_, root)| Item::Start(root)));
    // For the document and each open element that a path leads through: its tag, its branch and its children so far.
    let mut open = vec![(None, 0, Siblings::default())];
    while let (Some(Ok(item)), Some((parent_tag, parent, siblings)), 1..) = (next, open.last_mut(), missing) {
        match item {
            Item::Start(tag) => {
                step.clear();
                siblings.push_next(tag.local, &mut step);
                let branch = tree[*parent].0.get(&step[1..]).copied();
                if let Some(path) = branch.and_then(|branch| tree[branch].1) {
                    missing -= usize::from(offsets.insert(path, tag.offset).is_none());
                }
                match branch {
                    Some(branch) => open.push((Some(tag), branch, Siblings::default())),
                    None if cursor.leap(&tag).is_ok() => {}
                    None => break,
                }
            }
            Item::End => {
                parent_tag.iter().for_each(|tag| cursor.close(tag));
                open.pop();
            }
            Item::Text(_) | Item::Instruction(_) => {}
        }
        next = open.last().and_then(|(tag, ..)| tag.as_ref()).map(|tag| {
            if !tag.is_empty {
                cursor.skip_space();
            }
            cursor.item(tag)
        });
    }
    offsets
}

/// Lines and columns of offsets that come in rising order.
pub(crate) struct Lines<'t> {
    source: &'t Source<'t>,
    text: &'t [u8],
    at: usize,
    line: usize,
    column: usize,
}

impl<'t> Lines<'t> {
    pub(crate) fn new(source: &'t Source<'t>) -> Self {
        Self { source, text: source.original.as_bytes(), at: 0, line: 1, column: 1 }
    }

    pub(crate) fn advance_to(&mut self, offset: usize) -> (usize, usize) {
        let (start, end) = (self.at, self.source.original_offset(offset).clamp(self.at, self.text.len()));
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
pub(crate) fn place_all(source: &Source<'_>, limits: Limits, mut findings: Vec<(usize, Finding)>) -> Vec<Finding> {
    sort_by_rank(&mut findings, |(offset, _)| (*offset, 0));
    let (mut placed, mut around) = (0, String::new());
    // For the document and each open element: the length of the path before it, and its children so far.
    let mut open = vec![(0, Siblings::default())];
    if !findings.is_empty() {
        each_tag(&source.text, limits, &mut |at, name| {
            while let Some((_, finding)) = findings.get_mut(placed).filter(|(offset, _)| *offset < at) {
                finding.path = path_for(finding, &around);
                placed += 1;
            }
            if let Some((name, (_, siblings))) = name.zip(open.last_mut()) {
                let length = around.len();
                siblings.push_next(name, &mut around);
                open.push((length, Siblings::default()));
            } else {
                around.truncate(open.pop().map_or(0, |(length, _)| length));
            }
            placed < findings.len()
        });
    }
    for (_, finding) in &mut findings[placed..] {
        finding.path = path_for(finding, &around);
    }
    let mut lines = Lines::new(source);
    let with_line = |(offset, finding): (usize, Finding)| {
        let (line, column) = lines.advance_to(offset);
        Finding { line: Some(line), column: Some(column), ..finding }
    };
    findings.into_iter().map(with_line).collect()
}

pub(crate) fn place(source: &Source<'_>, offset: usize, finding: Finding) -> Finding {
    place_all(source, Limits::default(), vec![(offset, finding.clone())]).pop().unwrap_or(finding)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_leap_over_an_element_ends_at_its_own_end_tag() {
        for inside in [
            "",
            "<a/><ab></ab>",
            "<a><a x='>'/></a >",
            "<a\nx='/>'></a\n><b/>",
            "<!-- </a><b/> -->",
            "<![CDATA[</a><b/>]]>",
            "<?p </a><b/>?>",
            "<c xmlns:p='urn:p'><p:a></p:a><a p:x=''></a></c>",
        ] {
            let text = format!("<r><a>{inside}</a\t><a/><b> <c/></b></r>");
            let offsets = offsets_of(&text, Limits::default(), &["/r/b/c", "/r/a[2]", "/r/b[2]"]);
            let found = ["/r/b/c", "/r/a[2]", "/r/b[2]"].map(|path| offsets.get(path).copied());
            assert_eq!(found, [text.rfind("<c/>"), text.rfind("<a/>"), None], "{text}");
        }
    }
}
