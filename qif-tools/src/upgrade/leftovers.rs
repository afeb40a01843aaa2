//! What has no place in 3.0. A plain value joins its owner's `Attributes`, and anything else the document's
//! `UserDataXML`.

use qif_model::{Error, Rule};
use qif_runtime::rewriting::{Markup, Outline};

use super::layout::old_type_named;
use super::parse::QIF_2;
use super::rewrite::Rewrite;
use super::tree::{Item, Kind, ROOT};

const NAMESPACE: &str = "urn:qif-tools:upgrade";

pub(super) struct Leftover {
    item: Item,
    /// The nearest element around it that has an id.
    object: Option<Item>,
}

impl<'t> Rewrite<'t> {
    pub(super) fn keep(&mut self, item: Item) {
        self.keep_with(self.tree.parent(item).unwrap_or(ROOT), item);
    }

    pub(super) fn keep_with(&mut self, owner: Item, item: Item) {
        let (name, text) = (self.tree[item].name, self.tree[item].text);
        let name = if self.tree[item].kind == Kind::Verbatim { "the signature" } else { name };
        let is_plain = self.tree.first(item).is_none() && self.tree[item].kind != Kind::Verbatim;
        let has_attributes = self.layout(owner).is_some_and(|layout| layout.children.contains_key("Attributes"));
        self.tree.remove(item);
        let place = if is_plain && has_attributes {
            self.add_attribute(owner, name, text);
            "Attributes"
        } else {
            let object = self.tree.lineage(owner).find(|around| self.tree.find(*around, "@id").is_some());
            self.leftovers.push(Leftover { item, object });
            "UserDataXML"
        };
        self.warn(item, Rule::NoCounterpart, format!("{name} has no place in 3.0; kept it in {place}"));
    }

    pub(super) fn add_attribute(&mut self, owner: Item, name: &'t str, value: &'t str) {
        let attribute = self.element(owner);
        self.tree.add(attribute, "@name", name);
        self.tree.add(attribute, "@value", value);
        self.send(owner, "Attributes/AttributeStr", attribute);
    }

    /// For an element that has become one of another type: those children of its old type that neither the new one
    /// nor a rule has a place for. Any others stay, for the reader to fault.
    pub(super) fn keep_unplaced(&mut self, element: Item, old_name: &str, new: Outline) {
        let Some(old) = old_type_named(&format!("{old_name}Type")) else { return };
        let (known, number) = (old.children(), self.layouts.number(new));
        self.tree[element].layout = Some(number);
        for child in self.tree.children(element).collect::<Vec<_>>() {
            let (name, layout) = (self.tree[child].name, &self.layouts[number]);
            let is_placed = layout.children.contains_key(name) || self.rule_for(child, layout).is_some();
            if !is_placed && known.iter().any(|(known, ..)| *known == name) {
                self.keep(child);
            }
        }
        // The walk is still to come to it.
        self.tree[element].layout = None;
    }

    /// Puts them in `UserDataXML`, each with its path in the old document.
    pub(super) fn store_leftovers(&mut self, markup: &Markup<'_>) {
        let mut leftovers = std::mem::take(&mut self.leftovers);
        leftovers.sort_by_key(|leftover| self.tree[leftover.item].offset);
        let blank = Error::new(Rule::NoCounterpart, "").into_finding();
        let places = markup.place(leftovers.iter().map(|one| (self.tree[one.item].offset, blank.clone())).collect());
        for (Leftover { item, object }, place) in leftovers.into_iter().zip(places) {
            let kept = self.element(item);
            self.tree.add(kept, "@xmlns:upgrade", NAMESPACE);
            self.tree.add(kept, "@xmlns", QIF_2);
            if let Some(id) = object.and_then(|object| self.tree.find(object, "@id")) {
                let id = self.tree.copy(id);
                self.tree.put(kept, "@ownerId", id);
            }
            if self.tree[item].kind == Kind::Attribute {
                self.tree.add(kept, "@from", self.text(format_args!("{}/@{}", place.path, self.tree[item].name)));
                self.tree[kept].text = self.tree[item].text;
            } else {
                self.tree.add(kept, "@from", self.text(place.path));
                self.disarm(item);
                self.tree.append(kept, item);
            }
            self.tree.put(ROOT, "UserDataXML/upgrade:Kept", kept);
        }
    }

    /// A validator would hold an `id` against 3.0's keys, and look for the type that `xsi:type` names.
    fn disarm(&mut self, item: Item) {
        let entry = &mut self.tree[item];
        entry.layout = None;
        match (entry.kind, entry.name) {
            (Kind::Attribute, "id") => entry.name = "upgrade:id",
            (Kind::Attribute, "xsi:type") => entry.name = "upgrade:type",
            _ => {}
        }
        for member in self.tree.members(item).collect::<Vec<_>>() {
            self.disarm(member);
        }
    }
}
