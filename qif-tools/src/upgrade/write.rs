//! The tree as the text of a 3.0 document. Each tag has a line of its own, which tells where in the old file it is from.

use super::parse::{QIF_3, XSI};
use super::rewrite::{Rewrite, is_count};
use super::tree::{Item, Kind, ROOT};

pub(super) struct Written {
    pub(super) text: String,
    /// Where the tags start, each with its element.
    tags: Vec<(usize, Item)>,
}

impl Written {
    /// For each line, the element that it belongs to.
    pub(super) fn elements_by_line(&self) -> Vec<Item> {
        let (mut tags, mut element, mut end) = (self.tags.iter().peekable(), ROOT, 0);
        let of_line = |line: &str| {
            end += line.len();
            while let Some((_, next)) = tags.next_if(|(start, _)| *start < end) {
                element = *next;
            }
            element
        };
        self.text.split_inclusive('\n').map(of_line).collect()
    }

    fn escaped(&mut self, text: &str, is_attribute: bool) {
        let is_special =
            |byte: u8| matches!(byte, b'<' | b'>' | b'&' | b'\r') | (is_attribute & (byte < b' ' || byte == b'"'));
        if !text.bytes().fold(false, |found, byte| found | is_special(byte)) {
            return self.text.push_str(text);
        }
        for character in text.chars() {
            match character {
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '&' => self.text.push_str("&amp;"),
                _ if u8::try_from(character).is_ok_and(is_special) => {
                    self.text += &format!("&#{};", u32::from(character))
                }
                _ => self.text.push(character),
            }
        }
    }

    fn attribute(&mut self, name: &str, value: &str) {
        self.text.push(' ');
        self.text.push_str(name);
        self.text.push_str("=\"");
        self.escaped(value, true);
        self.text.push('"');
    }

    fn line(&mut self, depth: usize, element: Item) {
        const INDENT: &str = "\n                                                                ";
        self.text.push_str(&INDENT[..INDENT.len().min(1 + 2 * depth)]);
        self.tags.push((self.text.len(), element));
    }
}

impl Rewrite<'_> {
    pub(super) fn write(&self, instructions: &[&str]) -> Written {
        let mut out = Written { text: String::with_capacity(self.original.len() * 5 / 4), tags: Vec::new() };
        out.text.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
        for instruction in instructions {
            out.text.extend(["\n<?", &instruction.replace("\r\n", "\n").replace('\r', "\n"), "?>"]);
        }
        self.write_element(ROOT, 0, &mut out);
        out.text.push('\n');
        out
    }

    /// In the order of 3.0. One that it does not have stays after the one before it.
    pub(super) fn sorted_children(&self, element: Item) -> Vec<Item> {
        let Some(layout) = self.layout(element).filter(|_| self.tree[element].is_shuffled) else {
            return self.tree.children(element).collect();
        };
        let mut rank = 0;
        let ranked = |child: Item| {
            rank = layout.slot(self.tree[child].name).map_or(rank, |slot| slot.rank);
            (rank, child)
        };
        let mut children: Vec<_> = self.tree.children(element).map(ranked).collect();
        children.sort_by_key(|(rank, _)| *rank);
        children.into_iter().map(|(_, child)| child).collect()
    }

    fn write_element(&self, element: Item, depth: usize, out: &mut Written) {
        let entry = &self.tree[element];
        out.line(depth, element);
        if entry.kind == Kind::Verbatim {
            return out.text.push_str(entry.text);
        }
        out.text.push('<');
        out.text.push_str(entry.name);
        if element == ROOT {
            out.attribute("xmlns", QIF_3);
            out.attribute("xmlns:xsi", XSI);
        }
        self.write_attributes(element, out);
        let has_children = self.tree.has_children(element);
        if !has_children && entry.text.is_empty() {
            return out.text.push_str("/>");
        }
        out.text.push('>');
        out.escaped(entry.text, false);
        if entry.is_shuffled {
            for child in self.sorted_children(element) {
                self.write_element(child, depth + 1, out);
            }
        } else {
            for child in self.tree.children(element) {
                self.write_element(child, depth + 1, out);
            }
        }
        if has_children {
            out.line(depth, element);
        }
        out.text.push_str("</");
        out.text.push_str(entry.name);
        out.text.push('>');
    }

    /// A count stays as it was stated, right or wrong, unless what it counts has changed.
    fn write_attributes(&self, element: Item, out: &mut Written) {
        let (count, mut stated) = (self.layout(element).and_then(|layout| layout.count), None);
        for attribute in self.tree.attributes(element).map(|attribute| &self.tree[attribute]) {
            if count.is_some() && stated.is_none() && is_count(attribute.name) {
                stated = Some(attribute.text);
            } else {
                out.attribute(attribute.name, attribute.text);
            }
        }
        let Some((name, counted)) = count else { return };
        if let Some(stated) = stated.filter(|_| !self.tree[element].is_resized) {
            return out.attribute(name, stated);
        }
        let is_counted = |child: &Item| counted.is_empty() || counted.contains(&self.tree[*child].name);
        if self.tree.has_children(element) {
            out.attribute(name, &self.tree.children(element).filter(is_counted).count().to_string());
        }
    }
}
