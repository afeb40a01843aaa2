//! Our limits and fits beside two independent tables of ISO 286.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use qif_model::Decimal;
use qif_tests::oracles::python;
use qif_tools::requirement::Requirement;

use crate::{decimal, file_units, read, unit, xml};

/// The deviations in micrometres of each class at each size in millimetres.
fn ours(fits: &[(String, String)]) -> Vec<Option<[Decimal; 2]>> {
    let (mut definitions, mut nominals) = (String::new(), String::new());
    for (number, (class, size)) in fits.iter().enumerate() {
        let (letters, grade) = class.split_at(class.find(|letter: char| letter.is_ascii_digit()).unwrap());
        let zone = if letters.starts_with(char::is_uppercase) { "HOLE" } else { "SHAFT" };
        let id = 2 * number + 1;
        write!(
            definitions,
            "<DiameterCharacteristicDefinition id='{id}'><LimitsAndFitsSpecification zoneVariance='{zone}'>\
             <FormVariance>{letters}</FormVariance><Grade>{grade}</Grade></LimitsAndFitsSpecification></DiameterCharacteristicDefinition>"
        )
        .unwrap();
        write!(
            nominals,
            "<DiameterCharacteristicNominal id='{}'><CharacteristicDefinitionId>{id}</CharacteristicDefinitionId>\
             <TargetValue>{size}</TargetValue></DiameterCharacteristicNominal>",
            id + 1
        )
        .unwrap();
    }
    let document = read(&xml(&format!(
        "{}<Characteristics><FormalStandardId>1</FormalStandardId><CharacteristicDefinitions n='{n}'>{definitions}</CharacteristicDefinitions>\
         <CharacteristicNominals n='{n}'>{nominals}</CharacteristicNominals></Characteristics>",
        file_units(&[unit("LinearUnit", "mm", "0.001")]),
        n = fits.len()
    )));
    let index = document.index();
    let deviations = |nominal| {
        let requirement = Requirement::of(&index, nominal).unwrap();
        let deviation = |limit: &Decimal| (limit - requirement.nominal().unwrap()) * Decimal::from(1000);
        Some([deviation(requirement.lower_limit()?), deviation(requirement.upper_limit()?)])
    };
    index.root().find("Characteristics/CharacteristicNominals").unwrap().children().map(deviations).collect()
}

#[test]
fn a_range_of_sizes_includes_its_upper_end() {
    let fits =
        [("H7", "30"), ("H7", "30.001"), ("g6", "25"), ("js7", "10"), ("H7", "500.001"), ("H7", "0"), ("x8", "25")];
    let found = ours(&fits.map(|(class, size)| (class.to_owned(), size.to_owned())));
    let limits = [[0.0, 21.0], [0.0, 25.0], [-20.0, -7.0], [-7.5, 7.5]].map(|pair| Some(pair.map(Decimal::from)));
    assert_eq!(found, [&limits[..], &[None, None, None]].concat());
}

#[test]
fn exactly_the_fits_that_another_table_has_are_known_and_they_agree() {
    let Some(printed) = python("fits.py", &[]) else { return };
    let mut theirs: BTreeMap<_, Vec<(&str, [Decimal; 2])>> = BTreeMap::new();
    for line in printed.lines() {
        let [source, class, size, lower, upper] = line.split(' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        theirs.entry((class.to_owned(), size.to_owned())).or_default().push((source, [decimal(lower), decimal(upper)]));
    }
    let sizes: BTreeSet<&String> = theirs.keys().map(|(_, size)| size).collect();
    let letters =
        "a b c d e f g h j js k m n p r s t u".split(' ').flat_map(|shaft| [shaft.to_owned(), shaft.to_uppercase()]);
    let classes = letters.flat_map(|letters| (3..=14).map(move |grade| format!("{letters}{grade}")));
    let fits: Vec<_> =
        classes.flat_map(|class| sizes.iter().map(move |size| (class.clone(), (*size).clone()))).collect();

    let (mut misprints, mut agreed) = (BTreeSet::new(), 0);
    for (fit, ours) in fits.iter().zip(ours(&fits)) {
        assert_eq!(ours.is_some(), theirs.contains_key(fit), "{fit:?}");
        for (source, limits) in theirs.get(fit).into_iter().flatten() {
            if ours.as_ref() == Some(limits) {
                agreed += 1;
                continue;
            }
            // All classes of a grade are as wide, so a source that differs from us must contradict itself.
            let width = |[lower, upper]: &[Decimal; 2]| upper - lower;
            let basic = &theirs[&(format!("H{}", fit.0.trim_start_matches(char::is_alphabetic)), fit.1.clone())];
            assert!(
                basic
                    .iter()
                    .all(|(_, basic)| width(basic) != width(limits) && Some(width(basic)) == ours.as_ref().map(width)),
                "{fit:?}"
            );
            misprints.insert(format!("{source} {} {:.0} {:.0}", fit.0, limits[0].to_f64(), limits[1].to_f64()));
        }
    }
    qif_tests::announce(&format!("ISO 286: {agreed} of {} entries agree", printed.lines().count()));
    assert_eq!(Vec::from_iter(misprints), ["isofits E7 125 185", "isofits K6 -6 2", "isofits f6 -48 -43"]);
}
