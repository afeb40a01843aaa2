//! Pairing what was removed with what was added in its place, where the evidence points one way only.

use std::collections::{BTreeMap, BTreeSet};

use heck::ToSnakeCase;

use crate::api::{Api, Form, Item, Key, Kind, Member, Origin};

/// A change counts as a revision's own from this many names on.
pub(super) const SYSTEMATIC_FROM: usize = 3;

pub(super) fn words(name: &str) -> Vec<String> {
    name.trim_start_matches("r#").to_snake_case().split('_').map(str::to_owned).collect()
}

/// How many words two names share at the start, and how many more at the end.
pub(super) fn shared_ends(old: &[String], new: &[String]) -> (usize, usize) {
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    (start, old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(a, b)| a == b).count())
}

/// The few words that differ once a common start and end are set aside, if those are not all of them.
fn replacement<'w>(old: &'w [String], new: &'w [String]) -> Option<(&'w [String], &'w [String])> {
    let (start, end) = shared_ends(old, new);
    let (from, to) = (&old[start..old.len() - end], &new[start..new.len() - end]);
    (start + end > 0 && from.len() <= 2 && to.len() <= 2).then_some((from, to))
}

/// Whether one name has all the words of the other, in order.
pub(super) fn is_within_other(a: &[String], b: &[String]) -> bool {
    let (shorter, mut longer) = if a.len() <= b.len() { (a, b.iter()) } else { (b, a.iter()) };
    shorter.iter().all(|word| longer.any(|other| other == word))
}

/// The words that a revision has replaced in many names, each with those that it became.
#[derive(Default)]
pub(crate) struct Dictionary(BTreeMap<String, Vec<String>>);

impl Dictionary {
    fn of(renamed: impl Iterator<Item = (Vec<String>, Vec<String>)>) -> Self {
        let mut counts: BTreeMap<(String, String), usize> = BTreeMap::new();
        for (old, new) in renamed {
            if let Some(([from], [to])) = replacement(&old, &new) {
                *counts.entry((from.clone(), to.clone())).or_default() += 1;
            }
        }
        let mut counts = Vec::from_iter(counts.into_iter().filter(|(_, count)| *count >= SYSTEMATIC_FROM));
        counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        let mut dictionary = Self::default();
        for ((from, to), _) in counts {
            dictionary.0.entry(format!("{from}s")).or_default().push(format!("{to}s"));
            dictionary.0.entry(from).or_default().push(to);
        }
        dictionary
    }

    /// What a name would be now, from the likeliest on. Nothing for one that has no such word.
    pub(super) fn translations(&self, name: &str) -> Vec<Vec<String>> {
        let own = words(name);
        let most = own.iter().filter_map(|word| self.0.get(word)).map(Vec::len).max().unwrap_or(0);
        let word = |word: &String, rank: usize| {
            self.0.get(word).and_then(|all| all.get(rank).or(all.first())).unwrap_or(word).clone()
        };
        (0..most).map(|rank| own.iter().map(|own| word(own, rank)).collect()).collect()
    }

    pub(crate) fn likeliest(&self, name: &str) -> Vec<String> {
        self.translations(name).into_iter().next().unwrap_or_else(|| words(name))
    }
}

/// What is in an item, for telling whether two are alike.
fn contents(item: &Item) -> BTreeSet<&str> {
    match item.simple().map(|simple| &simple.form) {
        Some(Form::Enumeration(values)) => values.iter().map(|(_, text)| &**text).collect(),
        _ => item.members().iter().filter(|member| member.kind != Kind::Base).map(|member| &*member.rust).collect(),
    }
}

struct Candidate<'a> {
    key: &'a Key,
    item: &'a Item,
    words: Vec<String>,
    contents: BTreeSet<&'a str>,
}

impl<'a> Candidate<'a> {
    fn all(api: &'a Api, keys: &[&'a Key]) -> Vec<Self> {
        let of = |key: &&'a Key| {
            let item = &api.items[*key];
            Self { key, item, words: words(&item.rust), contents: contents(item) }
        };
        keys.iter().map(of).collect()
    }

    fn is_of_kind(&self, other: &Self) -> bool {
        let kind = |item: &Item| (std::mem::discriminant(&item.body), item.origin.max(Origin::AnonymousType));
        kind(self.item) == kind(other.item)
    }

    /// The share of their members that both have.
    fn likeness(&self, other: &Self) -> f64 {
        self.contents.intersection(&other.contents).count() as f64
            / self.contents.union(&other.contents).count().max(1) as f64
    }
}

/// The pairs whose weight is at least twice that of any other of either partner.
fn unrivalled<'k>(weighed: &[(&'k Key, &'k Key, usize)]) -> Vec<(Key, Key)> {
    let mut weights: [BTreeMap<&Key, Vec<usize>>; 2] = Default::default();
    for (old, new, weight) in weighed {
        weights[0].entry(old).or_default().push(*weight);
        weights[1].entry(new).or_default().push(*weight);
    }
    let is_clear = |all: &[usize], own: usize| all.iter().filter(|other| **other * 2 > own).count() == 1;
    let clear = weighed
        .iter()
        .filter(|(old, new, weight)| is_clear(&weights[0][old], *weight) && is_clear(&weights[1][new], *weight));
    clear.map(|(old, new, _)| ((*old).clone(), (*new).clone())).collect()
}

/// Adds the types that were renamed to `successors`, which has those that kept their names.
///
/// A revision renames by the dozen, as in `Actual` to `Measurement`, so a change of words that several types share is
/// evidence. It is none where another fits as well: then one family of types went, and others came.
pub(super) fn pair(old: &Api, new: &Api, successors: &mut BTreeMap<Key, Key>) -> Dictionary {
    let taken: BTreeSet<&Key> = successors.values().collect();
    let mut removed =
        Candidate::all(old, &Vec::from_iter(old.items.keys().filter(|key| !successors.contains_key(*key))));
    let added = Candidate::all(new, &Vec::from_iter(new.items.keys().filter(|key| !taken.contains(key))));
    let found = systematic(old, new, &of_one_kind(&removed, &added).1);
    let dictionary = Dictionary::of(found.iter().map(|(a, b)| (words(&old.items[a].rust), words(&new.items[b].rust))));
    successors.extend(found);
    for one in &mut removed {
        let mut named = dictionary.translations(&one.item.rust).into_iter();
        one.words = named
            .find(|words| added.iter().any(|other| other.words == *words))
            .unwrap_or(dictionary.likeliest(&one.item.rust));
    }
    let (groups, types) = of_one_kind(&removed, &added);
    let translated = types.iter().filter(|(a, b)| a.words == b.words && a.words != words(&a.item.rust));
    pair_rest(&translated.copied().collect::<Vec<_>>(), successors, &|_, _| true);

    let (places, distinctive) = (places(old, new, successors), [old, new].map(distinctive));
    let is_renamed = |a: &Candidate<'_>, b: &Candidate<'_>| {
        let (is_alike, is_named_alike) = (|| a.likeness(b) >= 0.75, is_within_other(&a.words, &b.words));
        (is_named_alike && a.words.len().abs_diff(b.words.len()) <= 2 && is_alike())
            || (places.contains(&(a.key, b.key)) && (is_alike() || is_named_alike || a.contents == b.contents))
            || (a.contents == b.contents && distinctive.iter().all(|all| all.contains(&a.contents)))
    };
    pair_rest(&types, successors, &is_renamed);
    let owners = successors.clone();
    pair_rest(&groups, successors, &|a, b| {
        let is_named_for_owner = |a: &Candidate<'_>, b: &Candidate<'_>| {
            let suffix =
                |api: &Api, item: &Item| item.rust.strip_prefix(&api.items.get(&item.xsd)?.rust).map(str::to_owned);
            suffix(old, a.item) == suffix(new, b.item)
        };
        owners.get(&a.item.xsd) == Some(&b.item.xsd) && (a.likeness(b) >= 0.5 || is_named_for_owner(a, b))
    });
    dictionary
}

type Pairs<'c, 'a> = Vec<(&'c Candidate<'a>, &'c Candidate<'a>)>;

/// The pairs of model groups, and those of other types.
fn of_one_kind<'c, 'a>(removed: &'c [Candidate<'a>], added: &'c [Candidate<'a>]) -> (Pairs<'c, 'a>, Pairs<'c, 'a>) {
    let pairs = removed.iter().flat_map(|a| added.iter().filter(|b| a.is_of_kind(b)).map(move |b| (a, b)));
    pairs.partition(|(a, _)| a.item.origin == Origin::ModelGroup)
}

fn systematic(old: &Api, new: &Api, types: &Pairs<'_, '_>) -> Vec<(Key, Key)> {
    let changes: Vec<_> = types.iter().filter_map(|(a, b)| Some((a, b, replacement(&a.words, &b.words)?))).collect();
    let mut support: BTreeMap<_, usize> = BTreeMap::new();
    changes.iter().for_each(|(.., change)| *support.entry(*change).or_default() += 1);
    let weighed: Vec<_> = changes.iter().map(|(a, b, change)| (a.key, b.key, support[change])).collect();
    let systematic: Vec<_> = weighed.into_iter().filter(|(.., weight)| *weight >= SYSTEMATIC_FROM).collect();
    let mut found = unrivalled(&systematic);
    found.retain(|(a, b)| {
        let (a, b) = (contents(&old.items[a]), contents(&new.items[b]));
        a.len().min(b.len()) <= 1 || !a.is_disjoint(&b)
    });
    found
}

/// The sets of several members that only one type has.
fn distinctive(api: &Api) -> BTreeSet<BTreeSet<&str>> {
    let mut counts: BTreeMap<_, usize> = BTreeMap::new();
    api.items.values().for_each(|item| *counts.entry(contents(item)).or_default() += 1);
    counts
        .into_iter()
        .filter(|(members, count)| members.len() >= 2 && *count == 1)
        .map(|(members, _)| members)
        .collect()
}

fn pair_rest(
    pairs: &[(&Candidate<'_>, &Candidate<'_>)],
    successors: &mut BTreeMap<Key, Key>,
    is_renamed: &dyn Fn(&Candidate<'_>, &Candidate<'_>) -> bool,
) {
    let taken: BTreeSet<&Key> = successors.values().collect();
    // Where one type became two, the one that is a little less alike is still a rival.
    let is_rival = |a: &Candidate<'_>, b: &Candidate<'_>| {
        is_within_other(&a.words, &b.words) && a.words != b.words && a.likeness(b) >= 0.4
    };
    let open = pairs.iter().filter(|(a, b)| !successors.contains_key(a.key) && !taken.contains(b.key));
    let (sure, others): (Vec<&(_, _)>, Vec<_>) = open.partition(|(a, b)| is_renamed(a, b));
    let rivals = others.into_iter().filter(|(a, b)| a.item.origin != Origin::ModelGroup && is_rival(a, b));
    let mut found = unrivalled(&sure.iter().copied().chain(rivals).map(|(a, b)| (a.key, b.key, 1)).collect::<Vec<_>>());
    found.retain(|(old, new)| sure.iter().any(|(a, b)| (a.key, b.key) == (old, new)));
    successors.extend(found);
}

/// The old and the new type of each member that has kept its name and its owner.
fn places<'a>(old: &'a Api, new: &'a Api, successors: &BTreeMap<Key, Key>) -> BTreeSet<(&'a Key, &'a Key)> {
    let members = successors.iter().map(|(a, b)| (old.members(a), new.members(b)));
    let same = |(before, after): (&'a [Member], &'a [Member])| {
        let named = before.iter().filter(|member| member.kind != Kind::Base);
        named.filter_map(|a| Some((&a.ty, &after.iter().find(|b| b.rust == a.rust)?.ty)))
    };
    members.chain([(&old.elements[..], &new.elements[..])]).flat_map(same).collect()
}

/// The names that may have taken the place of one that is gone, each with its words.
pub(crate) struct Newcomers<'n>(Vec<(&'n str, Vec<String>)>);

impl<'n> Newcomers<'n> {
    pub(crate) fn of(names: impl Iterator<Item = &'n str>) -> Self {
        Self(names.map(|name| (name, words(name))).collect())
    }

    /// The few that are most like the words `own`.
    pub(crate) fn like(&self, own: &[String], may_be_shorter: bool) -> Vec<&'n str> {
        let lengths = if may_be_shorter { own.len().div_ceil(2) } else { own.len() }..=own.len() + 2;
        let joined = own.concat();
        let is_alike = |(_, other): &&(&str, Vec<String>)| {
            (lengths.contains(&other.len()) && is_within_other(own, other)) || joined == other.concat()
        };
        let mut found: Vec<_> = self.0.iter().filter(is_alike).collect();
        found.sort_by_key(|(_, other)| other.len().abs_diff(own.len()));
        found.iter().take(3).map(|(name, _)| *name).collect()
    }
}
