//! Builds documents from a schema graph until they have used every part of it.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use fastrand::Rng;
use qif_codegen::internals::graph::{
    ANY_TYPE, Element, Graph, Name, Particle, Process, Term, Wildcard, is_anonymous, local, split,
};

use crate::values::{atom, restrictions};

/// The kind of a part, and where it is.
type Goal = (&'static str, String);

/// Documents, and for each kind of part how many they use and how many there are.
pub struct Instances {
    /// Each has a global element as its root, or names its type with `xsi:type`.
    pub documents: Vec<String>,
    /// The parts that no document uses.
    pub missed: Vec<String>,
    /// Such as "concrete types 1836/1836".
    pub coverage: String,
}

struct Maker<'g> {
    graph: &'g Graph,
    random: Rng,
    open: BTreeSet<Goal>,
    /// For each type that a document can hold, how deep its smallest instance is.
    heights: BTreeMap<&'g str, usize>,
    derived: BTreeMap<&'g str, Vec<&'g Name>>,
    substitutes: BTreeMap<&'g str, Vec<&'g Element>>,
    /// The elements that lead from the next one down to the one that is to be full.
    route: Vec<&'g Element>,
}

fn escape(text: &str) -> String {
    text.chars()
        .map(
            |letter| {
                if "<>&\"\n\t\r".contains(letter) { format!("&#{};", u32::from(letter)) } else { letter.to_string() }
            },
        )
        .collect()
}

fn declarations(graph: &Graph) -> String {
    let named = graph.namespaces.iter().filter(|(prefix, _)| *prefix != "xml");
    let own: String = named.map(|(prefix, uri)| format!(" xmlns:{prefix}=\"{uri}\"")).collect();
    own + " xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\""
}

/// Whole documents with this root. For each type that can be in one, some have it with all its parts, inherited ones
/// too, and as little else as can be. Each comes with the name of that type.
pub fn cover_below(graph: &Graph, root: &str, seed: u64) -> Vec<(String, String)> {
    let (mut maker, root, declarations) = (Maker::new(graph, seed), &graph.elements[root], declarations(graph));
    maker.open = maker.goals();
    let (mut routes, mut seen) = (VecDeque::from([(root, Vec::new())]), BTreeSet::from([&root.ty]));
    let mut documents = Vec::new();
    while let Some((element, route)) = routes.pop_front() {
        let mut goals = BTreeSet::new();
        for (owner, model) in maker.models(&element.ty) {
            maker.particle_goals(model, owner, &mut goals);
            for child in maker.elements_in(model).into_iter().filter(|child| seen.insert(&child.ty)) {
                routes.push_back((child, [&route[..], &[child]].concat()));
            }
        }
        maker.open.extend(goals);
        loop {
            let before = maker.open.len();
            maker.route.clone_from(&route);
            let document = maker.element(root, None, route.is_empty(), &declarations);
            if maker.open.len() == before {
                break;
            }
            documents.push((element.ty.clone(), document));
        }
    }
    documents
}

/// Instances that cover a graph. The same seed gives the same ones.
pub fn cover(graph: &Graph, seed: u64) -> Instances {
    let mut maker = Maker::new(graph, seed);
    let all = maker.goals();
    maker.open.clone_from(&all);
    let named_types = graph
        .complex_types
        .keys()
        .chain(graph.simple_types.keys())
        .filter(|name| !is_anonymous(name) && maker.is_concrete(name));
    let as_root = |name: &Name| {
        (
            Element { name: name.replace(local(name), "Undeclared"), ty: ANY_TYPE.to_owned(), ..Element::default() },
            Some(name.clone()),
        )
    };
    let mut roots: Vec<_> = named_types.map(as_root).collect();
    roots.extend(
        graph
            .elements
            .values()
            .filter(|element| maker.element_height(element).is_some())
            .map(|element| (element.clone(), None)),
    );
    let declarations = declarations(graph);
    let mut documents = Vec::new();
    for (element, ty) in &roots {
        loop {
            let before = maker.open.len();
            let document = maker.element(element, ty.as_ref(), true, &declarations);
            if maker.open.len() == before {
                break;
            }
            documents.push(document);
        }
    }
    let count = |goals: &BTreeSet<Goal>, kind: &str| goals.iter().filter(|goal| goal.0 == kind).count();
    let kinds: BTreeSet<&str> = all.iter().map(|goal| goal.0).collect();
    let shares: Vec<String> = kinds
        .iter()
        .map(|kind| format!("{kind} {}/{}", count(&all, kind) - count(&maker.open, kind), count(&all, kind)))
        .collect();
    let coverage =
        format!("{:.1}%: {}", 100.0 * (all.len() - maker.open.len()) as f64 / all.len() as f64, shares.join(", "));
    Instances { documents, missed: maker.open.iter().map(|goal| format!("{goal:?}")).collect(), coverage }
}

impl<'g> Maker<'g> {
    fn new(graph: &'g Graph, seed: u64) -> Self {
        let mut maker = Self {
            graph,
            random: Rng::with_seed(seed),
            open: BTreeSet::new(),
            heights: BTreeMap::new(),
            derived: BTreeMap::new(),
            substitutes: BTreeMap::new(),
            route: Vec::new(),
        };
        for name in graph.complex_types.keys().filter(|name| !is_anonymous(name)) {
            graph.lineage(name).skip(1).for_each(|(base, _)| maker.derived.entry(base).or_default().push(name));
        }
        for element in graph.elements.values() {
            for head in std::iter::successors(Some(element), |member| graph.elements.get(member.substitutes.as_ref()?))
            {
                let steps = || graph.lineage(&element.ty).take_while(|(name, _)| **name != head.ty).map(|(_, ty)| ty);
                let is_blocked = (head.block.extension || steps().skip(1).any(|between| between.block.extension))
                    && steps().any(|ty| ty.extends.is_some() || ty.extends_any_type);
                if head.name == element.name || !(head.block.substitution || is_blocked) {
                    maker.substitutes.entry(&head.name).or_default().push(element);
                }
            }
        }
        for height in 1.. {
            let is_reached = |name: &&Name| {
                !maker.heights.contains_key(name.as_str())
                    && maker.models(name).iter().all(|(_, model)| maker.height(model).is_some())
            };
            let reached: Vec<&Name> = graph.complex_types.keys().filter(is_reached).collect();
            if reached.is_empty() {
                break;
            }
            maker.heights.extend(reached.into_iter().map(|name| (&**name, height)));
        }
        maker
    }

    /// A type's content models, inherited ones first, each with the type that has it.
    fn models(&self, name: &str) -> Vec<(&'g Name, &'g Particle)> {
        let levels: Vec<_> = self.graph.lineage(name).collect();
        let own = levels.iter().position(|(_, ty)| ty.extends.is_none()).map_or(0, |last| last + 1);
        levels[..own].iter().rev().filter_map(|(name, ty)| Some((*name, ty.particle.as_ref()?))).collect()
    }

    fn is_concrete(&self, name: &str) -> bool {
        self.graph.complex_types.get(name).is_none_or(|ty| !ty.is_abstract && self.heights.contains_key(name))
    }

    /// The declared type if it is concrete, and else those derived from it.
    fn types_of(&self, element: &'g Element) -> Vec<&'g Name> {
        let derived =
            self.derived.get(&*element.ty).into_iter().flatten().copied().filter(|name| self.is_concrete(name));
        if self.is_concrete(&element.ty) { vec![&element.ty] } else { derived.collect() }
    }

    /// `None` for an element that no document can hold.
    fn element_height(&self, element: &'g Element) -> Option<usize> {
        self.types_of(element)
            .into_iter()
            .map(|name| self.heights.get(&**name).copied().unwrap_or(0))
            .min()
            .filter(|_| !element.is_abstract)
    }

    fn height(&self, particle: &'g Particle) -> Option<usize> {
        if particle.occurs.0 == 0 { Some(0) } else { self.term_height(particle) }
    }

    fn term_height(&self, particle: &'g Particle) -> Option<usize> {
        match &particle.term {
            _ if particle.occurs.1 == Some(0) => None,
            Term::Element(element) => self.element_height(element),
            Term::Ref(head) => self.substitutes[&**head].iter().filter_map(|member| self.element_height(member)).min(),
            Term::Group(name) => self.height(&self.graph.groups[name]),
            Term::Sequence(parts) | Term::All(parts) => {
                parts.iter().try_fold(0, |most, part| Some(self.height(part)?.max(most)))
            }
            Term::Choice(parts) => parts.iter().filter_map(|part| self.height(part)).min(),
            Term::Any(wildcard) => self.admitted(wildcard).map(|_| 0),
        }
    }

    /// Every part that a valid document can use.
    fn goals(&self) -> BTreeSet<Goal> {
        let mut goals = BTreeSet::new();
        // What a redefinition has replaced is only a base.
        for name in
            self.graph.complex_types.keys().filter(|name| self.is_concrete(name) && !name.ends_with("~original"))
        {
            goals.insert(("concrete types", name.clone()));
            self.models(name).into_iter().for_each(|(owner, model)| self.particle_goals(model, owner, &mut goals));
            goals.extend(self.optional_attributes(name).into_iter().map(|(goal, _)| goal));
        }
        for (name, ty) in &self.graph.simple_types {
            goals.extend((!is_anonymous(name)).then(|| ("simple types", name.clone())));
            goals.extend(ty.enumeration.iter().map(|value| ("enumeration values", format!("{name}={value}"))));
        }
        goals.extend(
            self.graph
                .elements
                .values()
                .filter(|element| self.element_height(element).is_some())
                .map(|element| ("global elements", element.name.clone())),
        );
        goals
    }

    fn optional_attributes(&self, name: &str) -> Vec<(Goal, &'g Name)> {
        let optional = self.graph.attributes_of(name).into_iter().filter(|attribute| !attribute.required);
        optional
            .map(|attribute| (("optional fields", format!("{name}/@{}", attribute.name)), &attribute.name))
            .collect()
    }

    fn particle_goals(&self, particle: &'g Particle, at: &str, goals: &mut BTreeSet<Goal>) {
        if self.term_height(particle).is_none() {
            return;
        }
        goals.extend((particle.occurs.0 == 0).then(|| ("optional fields", at.to_owned())));
        match &particle.term {
            Term::Ref(head) if self.substitutes[&**head].len() > 1 => {
                let members = self.substitutes[&**head].iter().filter(|member| self.element_height(member).is_some());
                goals.extend(members.map(|member| ("substitution members", format!("{head}>{}", member.name))));
            }
            Term::Group(name) => self.particle_goals(&self.graph.groups[name], &format!("{at}/group"), goals),
            Term::Sequence(parts) | Term::All(parts) | Term::Choice(parts) => {
                for (index, part) in parts.iter().enumerate().filter(|(_, part)| self.term_height(part).is_some()) {
                    goals.extend(
                        matches!(particle.term, Term::Choice(_)).then(|| ("choice branches", format!("{at}/{index}"))),
                    );
                    self.particle_goals(part, &format!("{at}/{index}"), goals);
                }
            }
            _ => {}
        }
    }

    /// Whether something in this particle, or in the anonymous types in it, is still to be used.
    fn is_wanted(&self, particle: &'g Particle, at: &str) -> bool {
        let mut goals = BTreeSet::new();
        self.particle_goals(particle, at, &mut goals);
        let mut has_open_type = false;
        particle.walk(&mut |part| match &part.term {
            Term::Element(element) if is_anonymous(&element.ty) => {
                has_open_type |= self.open.iter().any(|goal| goal.1.starts_with(&element.ty))
            }
            Term::Group(name) => {
                has_open_type |= self.open.iter().any(|goal| goal.1.starts_with(&format!("{name}#group/")))
            }
            _ => {}
        });
        has_open_type || !goals.is_disjoint(&self.open)
    }

    /// `is_full` asks for whatever is still to be used. Otherwise the element is as small as can be.
    fn element(&mut self, element: &'g Element, named: Option<&Name>, is_full: bool, declarations: &str) -> String {
        let smallest = self.types_of(element).into_iter().min_by_key(|name| self.heights.get(name.as_str()));
        let ty = named.or(smallest).unwrap().clone();
        if named.is_none() && !element.file.is_empty() {
            self.open.remove(&("global elements", element.name.clone()));
        }
        let mut tag = format!("{}{declarations}", element.name);
        tag.extend((ty != element.ty).then(|| format!(" xsi:type=\"{ty}\"")));
        self.open.remove(&("concrete types", ty.clone()));
        let optional = self.optional_attributes(&ty);
        for attribute in self.graph.attributes_of(&ty) {
            let goal = optional.iter().find(|(_, name)| **name == attribute.name);
            if goal.is_none_or(|(goal, _)| is_full && (self.open.remove(goal) || is_anonymous(&attribute.ty))) {
                let value = self.value(&attribute.ty);
                tag += &format!(" {}=\"{}\"", attribute.name, escape(attribute.fixed.as_ref().unwrap_or(&value)));
            }
        }
        let is_mixed = self.graph.lineage(&ty).next().is_some_and(|(_, ty)| ty.mixed);
        let content = match self.graph.text_of(&ty).or((!self.graph.complex_types.contains_key(&ty)).then_some(&ty)) {
            _ if element.fixed.is_some() => escape(element.fixed.as_ref().unwrap()),
            Some(_) if ty == ANY_TYPE => "any <b kind=\"x\">thing</b>".to_owned(),
            Some(text) => escape(&self.value(text)),
            None => {
                let (mut route, mut parts) = (std::mem::take(&mut self.route), Vec::new());
                for (owner, model) in self.models(&ty) {
                    parts.extend(self.along(&mut route, model, owner, is_full));
                }
                if is_mixed { format!("before {} after", parts.join(" &amp; ")) } else { parts.concat() }
            }
        };
        format!("<{tag}>{content}</{}>", element.name)
    }

    /// Those that a document can have in a particle.
    fn elements_in(&self, particle: &'g Particle) -> Vec<&'g Element> {
        let mut found = Vec::new();
        particle.walk(&mut |part| match &part.term {
            Term::Element(element) => found.push(&**element),
            Term::Ref(head) => found.extend(&self.substitutes[&**head]),
            Term::Group(name) => found.extend(self.elements_in(&self.graph.groups[name])),
            _ => {}
        });
        found.retain(|element| !element.is_abstract && self.is_concrete(&element.ty));
        found
    }

    /// A particle with the first element of a route in it, if it can hold that. The route is then used up.
    fn along(&mut self, route: &mut Vec<&'g Element>, particle: &'g Particle, at: &str, is_full: bool) -> Vec<String> {
        let holds = |maker: &Self, part, next| maker.elements_in(part).into_iter().any(|own| std::ptr::eq(own, next));
        let Some(next) = route.first().copied().filter(|next| holds(self, particle, *next)) else {
            return self.particle(particle, at, is_full);
        };
        let mut found = match &particle.term {
            Term::Group(name) => self.along(route, &self.graph.groups[name], at, false),
            Term::Sequence(parts) | Term::All(parts) => {
                parts.iter().flat_map(|part| self.along(route, part, at, false)).collect()
            }
            Term::Choice(parts) => {
                let branch = parts.iter().find(|part| holds(self, part, next)).unwrap();
                self.along(route, branch, at, false)
            }
            _ => {
                self.route = std::mem::take(route).split_off(1);
                vec![self.element(next, None, self.route.is_empty(), "")]
            }
        };
        found.extend((1..particle.occurs.0).flat_map(|_| self.term(particle, at, false)));
        found
    }

    fn particle(&mut self, particle: &'g Particle, at: &str, is_full: bool) -> Vec<String> {
        let is_wanted = is_full && self.term_height(particle).is_some() && self.is_wanted(particle, at);
        let count = if is_wanted {
            particle.occurs.0.max(if particle.occurs.repeats() { 2 } else { 1 })
        } else {
            particle.occurs.0
        };
        if count > 0 {
            self.open.remove(&("optional fields", at.to_owned()));
        }
        (0..count).flat_map(|_| self.term(particle, at, is_wanted)).collect()
    }

    fn term(&mut self, particle: &'g Particle, at: &str, is_full: bool) -> Vec<String> {
        let place = |index: usize| format!("{at}/{index}");
        match &particle.term {
            Term::Element(element) => vec![self.element(element, None, is_full && is_anonymous(&element.ty), "")],
            Term::Ref(head) => {
                let goal = |member: &Element| ("substitution members", format!("{head}>{}", member.name));
                let members =
                    self.substitutes[&**head].iter().filter_map(|member| Some((*member, self.element_height(member)?)));
                let (member, _) = members
                    .min_by_key(|(member, height)| (!(is_full && self.open.contains(&goal(member))), *height))
                    .unwrap();
                self.open.remove(&goal(member));
                vec![self.element(member, None, false, "")]
            }
            Term::Group(name) => self.particle(&self.graph.groups[name], &format!("{at}/group"), is_full),
            Term::Sequence(parts) => {
                parts.iter().enumerate().flat_map(|(index, part)| self.particle(part, &place(index), is_full)).collect()
            }
            Term::All(parts) => parts
                .iter()
                .enumerate()
                .rev()
                .flat_map(|(index, part)| self.particle(part, &place(index), is_full))
                .collect(),
            Term::Choice(parts) => {
                let is_open = |index: usize| {
                    is_full
                        && (self.open.contains(&("choice branches", place(index)))
                            || self.is_wanted(&parts[index], &place(index)))
                };
                let possible =
                    (0..parts.len()).filter_map(|index| Some((!is_open(index), self.height(&parts[index])?, index)));
                let (.., index) = possible.min().unwrap();
                let elements = self.particle(&parts[index], &place(index), is_full);
                if !elements.is_empty() || self.term_height(&parts[index]) == Some(0) {
                    self.open.remove(&("choice branches", place(index)));
                }
                elements
            }
            Term::Any(wildcard) => vec![match self.admitted(wildcard).unwrap() {
                Ok(declared) => self.element(declared, None, false, ""),
                Err(uri) => format!("<Open xmlns=\"{uri}\" note=\"a&#10;b\"> free <Inner/>text</Open>"),
            }],
        }
    }

    /// For a strict wildcard a declared element of a simple type, and for another a namespace.
    fn admitted<'w>(&self, wildcard: &'w Wildcard) -> Option<Result<&'g Element, &'w str>> {
        if wildcard.process != Process::Strict {
            return Some(Err(if wildcard.except { "urn:open" } else { wildcard.namespaces.first()? }));
        }
        let is_plain = |element: &&Element| {
            !element.is_abstract && (element.ty.starts_with("xs:") || self.graph.simple_types.contains_key(&element.ty))
        };
        let allowed = |element: &&Element| {
            wildcard.allows(self.graph.namespaces.get(split(&element.name).0).map_or("", String::as_str))
        };
        self.graph
            .elements
            .values()
            .filter(allowed)
            .find(is_plain)
            .or_else(|| {
                self.graph.elements.values().filter(allowed).find(|element| {
                    self.heights.get(&*element.ty) == Some(&1) && !element.is_abstract && self.is_concrete(&element.ty)
                })
            })
            .map(Ok)
    }

    fn value(&mut self, name: &str) -> String {
        self.open.remove(&("simple types", name.to_owned()));
        for (owner, ty) in restrictions(self.graph, name) {
            let goal = |value: &String| ("enumeration values", format!("{owner}={value}"));
            if let Some(value) = ty
                .enumeration
                .iter()
                .find(|value| self.open.remove(&goal(value)))
                .or_else(|| self.random.choice(&ty.enumeration))
            {
                return value.clone();
            }
            if let Some(item) = &ty.list_of {
                let length = restrictions(self.graph, name)
                    .find_map(|(_, ty)| ty.facets.get("length"))
                    .map_or(2, |length| length.parse().unwrap());
                return (0..length)
                    .map(|_| self.value(item).split_whitespace().next().unwrap().to_owned())
                    .collect::<Vec<_>>()
                    .join(" ");
            }
            let is_open = |member: &&Name| {
                self.open.iter().any(|goal| goal.0 == "enumeration values" && goal.1.starts_with(&format!("{member}=")))
            };
            if let Some(member) = ty.union_of.iter().find(is_open).or_else(|| self.random.choice(&ty.union_of)) {
                return self.value(member);
            }
        }
        atom(self.graph, name, &mut self.random)
    }
}
