//! 2.0 asks only that ids differ among objects of one kind, and 3.0 that they all do.

use foldhash::{HashMap, HashSet};
use qif_model::{Id, Index, Node, Rule};

use super::rewrite::{Refusal, Rewrite, Step};
use super::tree::{Item, Kind, ROOT};
use crate::chain::Key;

/// The objects of each id that several have.
pub(super) type Clashes<'t> = Vec<(&'t str, Vec<Item>)>;

/// References that have no keyref, or that are no element of their own, and what they name.
const BY_NAME: [(&str, &str); 3] =
    [("subgroupId", "Subgroup"), ("asmPathId", "AsmPath"), ("MeasurePointNominalIds", "MeasurePoint")];

/// Those that a reader of results would look for keep their ids first.
fn claim(name: &str) -> usize {
    let endings = ["ExternalQIFDocument", "CharacteristicItem", "CharacteristicMeasurement", "MeasurementResults"];
    endings.iter().position(|ending| name.ends_with(ending)).unwrap_or(endings.len())
}

impl<'t> Rewrite<'t> {
    pub(super) fn clashes(&self) -> Clashes<'t> {
        let tree = &self.tree;
        let is_id = |item: &Item| tree[*item].kind == Kind::Attribute && tree[*item].name == "id";
        let ids = || tree.items().filter(is_id).filter_map(|id| Some((tree[id].text.trim_ascii(), tree.parent(id)?)));
        let mut numbers: Vec<u32> = ids().filter_map(|(id, _)| id.parse().ok()).collect();
        numbers.sort_unstable();
        let repeated: HashSet<u32> = numbers.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
        let mut objects: HashMap<&str, Vec<Item>> = HashMap::default();
        for (id, object) in
            ids().filter(|(id, _)| !repeated.is_empty() && id.parse().is_ok_and(|id| repeated.contains(&id)))
        {
            if tree.lineage(object).last() == Some(ROOT) {
                objects.entry(id).or_default().push(object);
            }
        }
        let mut clashes: Clashes<'t> = objects.into_iter().filter(|(_, objects)| objects.len() > 1).collect();
        clashes.sort_by_key(|(id, _)| (id.len(), *id));
        clashes
    }

    /// Gives all but one of each clash a new id. `index` is of the document as it is now, and tells by the schema's
    /// keys which of them a reference means.
    pub(super) fn renumber(&mut self, clashes: &Clashes<'t>, index: &Index<'_>) -> Step {
        let mut pairs = Vec::new();
        self.pair(ROOT, index.root(), &mut pairs)?;
        let objects = pairs.iter().filter(|(_, node)| node.id().is_some());
        let items: HashMap<Key, Item> = objects.map(|(item, node)| (Key::of(*node), *item)).collect();
        let mut new_ids = HashMap::default();
        let mut namesakes: HashMap<(&str, &str, Item), Option<Item>> = HashMap::default();
        for (id, objects) in clashes {
            let first = objects.iter().copied().min_by_key(|object| claim(self.tree[*object].name));
            for &object in objects {
                new_ids.insert(object, if Some(object) == first { *id } else { self.new_id() });
                for around in self.tree.lineage(object) {
                    let key = (*id, self.tree[object].name, around);
                    namesakes.entry(key).and_modify(|only| *only = None).or_insert(Some(object));
                }
            }
        }
        let clashing: HashMap<&str, &[Item]> = clashes.iter().map(|(id, objects)| (*id, &objects[..])).collect();
        let mut by_ending = HashMap::default();
        // The one of that name which is nearest to the reference.
        let nearest = |rewrite: &Self, from: Item, id: &'t str, name: &str| -> Result<&'t str, Refusal> {
            match rewrite.tree.lineage(from).find_map(|around| namesakes.get(&(id, name, around))) {
                Some(Some(object)) => Ok(new_ids[object]),
                Some(None) => rewrite.ambiguous(from, id),
                None => Ok(id),
            }
        };

        for (item, node) in pairs {
            let id = self.tree[item].text.trim_ascii();
            let is_reference = node.is_a("QIFReferenceType") || node.get::<Id>().is_some();
            if is_reference && clashing.contains_key(id) && node.attribute("xId").is_none() {
                let target = index.follow(node).ok().and_then(|target| new_ids.get(items.get(&Key::of(target))?));
                let named = || {
                    *by_ending.entry((id, self.ending_of_target(item))).or_insert_with_key(|(id, ending)| {
                        let mut fitting =
                            clashing[id].iter().filter(|object| self.tree[**object].name.ends_with(ending));
                        fitting.next().filter(|_| fitting.next().is_none()).map(|object| new_ids[object])
                    })
                };
                self.tree[item].text = target.copied().or_else(named).map_or_else(|| self.ambiguous(item, id), Ok)?;
            }
            for (reference, name) in BY_NAME {
                let list = || self.tree.find(item, "Ids").filter(|_| self.tree[item].name == reference);
                let attribute = self.tree.attributes(item).find(|attribute| self.tree[*attribute].name == reference);
                let Some(holder) = attribute.or_else(list) else { continue };
                let ids = self.tree[holder].text.split_ascii_whitespace().map(|id| nearest(self, item, id, name));
                self.tree[holder].text = self.text(ids.collect::<Result<Vec<_>, _>>()?.join(" "));
            }
        }
        for (object, id) in new_ids {
            if let Some(attribute) = self.tree.find(object, "@id").filter(|old| self.tree[*old].text.trim_ascii() != id)
            {
                self.tree[attribute].text = id;
                let message = "3.0 needs each id to differ from all others; gave this object a new one";
                self.warn(object, Rule::UpgradeValue, message.to_owned());
            }
        }
        Ok(())
    }

    /// What the name of its target ends in, by its own name or its list's.
    fn ending_of_target(&self, reference: Item) -> &'t str {
        let names = self.tree.lineage(reference).map(|around| self.tree[around].name);
        match names.map(|name| name.trim_end_matches("Ids").trim_end_matches("Id")).find(|stem| !stem.is_empty()) {
            Some("WholePointSet" | "MeasuredPoint") => "PointSet",
            stem => stem.unwrap_or_default(),
        }
    }

    fn ambiguous<T>(&self, reference: Item, id: &str) -> Result<T, Refusal> {
        let name = self.tree[reference].name;
        self.refuse(reference, format!("several objects have the id {id}, and it cannot be told which {name} means"))
    }

    /// Each element with the value that was read from it.
    fn pair<'d>(&self, element: Item, node: Node<'d>, pairs: &mut Vec<(Item, Node<'d>)>) -> Step {
        pairs.push((element, node));
        let (children, nodes) = (self.sorted_children(element), node.children());
        let is_same = |(child, node): (&Item, Node<'_>)| {
            self.tree[*child].kind == Kind::Verbatim || self.tree[*child].name.eq_ignore_ascii_case(node.name())
        };
        if children.len() != nodes.len() || !children.iter().zip(node.children()).all(is_same) {
            return self.refuse(element, "its children need mending, which cannot be done while ids are given anew");
        }
        children.into_iter().zip(nodes).try_for_each(|(child, node)| self.pair(child, node, pairs))
    }

    /// `idMax` is required in 3.0, and new ids raise it.
    pub(super) fn settle_id_max(&mut self) {
        let id_max = self.tree.find(ROOT, "@idMax").unwrap_or_else(|| self.tree.add(ROOT, "@idMax", "0"));
        // What is no number stays, for the reader to fault.
        if self.tree[id_max].text.trim_ascii().parse::<u64>().is_ok_and(|stated| stated < self.last_id) {
            self.tree[id_max].text = self.text(self.last_id);
        }
    }
}
