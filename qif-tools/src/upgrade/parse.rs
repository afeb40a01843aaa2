//! Text to a tree.

use std::borrow::Cow;

use bumpalo::Bump;
use qif_model::Result;
use qif_runtime::rewriting::{Event, Scanner};

use super::tree::{Item, Kind, ROOT, Tree};

pub(super) const QIF_2: &str = "http://qifstandards.org/xsd/qif2";
pub(super) const QIF_3: &str = "http://qifstandards.org/xsd/qif3";
pub(super) const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// Holds the name of a QIF type, without a prefix.
pub(super) const TYPE: &str = "@xsi:type";

struct Parser<'s, 't> {
    scanner: &'s mut Scanner<'t>,
    texts: &'t Bump,
    tree: Tree<'t>,
}

/// The scanner must be at the root.
pub(super) fn parse<'t>(scanner: &mut Scanner<'t>, texts: &'t Bump) -> Result<Tree<'t>> {
    let mut parser = Parser { scanner, texts, tree: Tree::default() };
    // Each open element with its text so far, and whether it has a child.
    let mut open = vec![(parser.start(), Cow::Borrowed(""), false)];
    while let Some((parent, text, has_child)) = open.last_mut() {
        match parser.scanner.advance(*has_child)? {
            Event::Start => {
                let (namespace, _, offset) = parser.scanner.element();
                *has_child = true;
                if text.trim_ascii().is_empty() {
                    *text = Cow::Borrowed("");
                }
                if namespace != QIF_2 || parser.tree[*parent].name.eq_ignore_ascii_case("UserDataXML") {
                    let whole = texts.alloc_str(&parser.scanner.verbatim()?);
                    let item = parser.tree.make(Kind::Verbatim, "", whole, offset);
                    parser.tree.link(*parent, item);
                } else {
                    let item = parser.start();
                    parser.tree.link(*parent, item);
                    open.push((item, Cow::Borrowed(""), false));
                }
            }
            Event::Text(more) if *has_child && more.trim_ascii().is_empty() => {}
            Event::Text(more) if text.is_empty() => *text = more,
            Event::Text(more) => text.to_mut().push_str(&more),
            Event::End | Event::Finish => {
                parser.tree[*parent].text = stored(texts, text);
                open.pop();
            }
        }
    }
    Ok(parser.tree)
}

fn stored<'t>(texts: &'t Bump, text: &Cow<'t, str>) -> &'t str {
    match text {
        Cow::Borrowed(text) => text,
        Cow::Owned(text) => texts.alloc_str(text),
    }
}

impl<'t> Parser<'_, 't> {
    fn start(&mut self) -> Item {
        let Self { scanner, texts, tree } = self;
        let (_, name, offset) = scanner.element();
        let element = tree.make(Kind::Element, name, "", offset);
        let mut add = |name, text| {
            let attribute = tree.make(Kind::Attribute, name, text, offset);
            tree.link(element, attribute);
        };
        for (number, (namespace, name, value)) in scanner.attributes().enumerate() {
            let value = stored(texts, value);
            let local = if namespace.is_empty() { name } else { name.rsplit(':').next().unwrap_or(name) };
            let store = |text: String| &*texts.alloc_str(&text);
            match (namespace, local) {
                ("", _) => add(name, value),
                (XSI, "type") => match scanner.resolve(value.trim_ascii()) {
                    Some((QIF_2, own)) => add("xsi:type", own),
                    Some((namespace, other)) => {
                        add("xmlns:other", texts.alloc_str(namespace));
                        add("xsi:type", store(format!("other:{other}")));
                    }
                    None => add("xsi:type", value),
                },
                (XSI, "schemaLocation") => {
                    // The place of the old schema would mislead.
                    let words: Vec<&str> = value.split_ascii_whitespace().collect();
                    let others: Vec<&str> =
                        words.chunks(2).filter(|pair| pair[0] != QIF_2).flatten().copied().collect();
                    if !others.is_empty() && element == ROOT {
                        add("xsi:schemaLocation", store(others.join(" ")));
                    }
                }
                (XSI, _) => add(store(format!("xsi:{local}")), value),
                _ if name.starts_with("xml:") => add(name, value),
                _ => {
                    add(store(format!("xmlns:a{number}")), texts.alloc_str(namespace));
                    add(store(format!("a{number}:{local}")), value);
                }
            }
        }
        element
    }
}
