//! Whole documents in another unit of length.

use std::collections::BTreeSet;

use qif_codegen::internals::graph::{Graph, local};
use qif_model::units::{AnyDimension, DimensionKind, Unit};
use qif_model::{AnyDocument, Document, DocumentSet, Finding, Index, Node, Rule, Schema, ValidateOptions};
use qif_runtime::rewriting::Outline;
use qif_tests::corpus::Corpus;
use qif_tests::oracles::{assert_accepted, has};
use qif_tests::scratch::Scratch;
use qif_tools::results::{Inspection, Verdict, parts};
use qif_tools::units::{classes, convert};

use crate::{assert_has, file_units, plate, rules_of, unit, valid, valid_files, xml};

fn to(name: &str, text: &str) -> (String, Vec<Finding>) {
    let (document, warnings) = convert(&valid(text).into(), &Unit::of_length(name).unwrap()).unwrap();
    let text = String::from_utf8(document.to_vec().unwrap()).unwrap();
    valid(&text);
    (text.split('\n').map(str::trim).collect(), warnings)
}

fn in_inches(body: &str) -> String {
    xml(&(file_units(&[unit("LinearUnit", "inch", "0.0254")]) + body))
}

#[test]
fn every_number_of_both_releases_has_a_class() {
    let releases: [(&str, &Schema, &str); 2] = [
        (include_str!("../../xsd/2.0/graph.json"), &qif_model::v2_0::SCHEMA, "http://qifstandards.org/xsd/qif2"),
        (include_str!("../../xsd/3.0/graph.json"), &qif_model::v3_0::SCHEMA, "http://qifstandards.org/xsd/qif3"),
    ];
    let (mut left_behind, mut count) = (BTreeSet::new(), 0);
    for (graph, schema, namespace) in releases {
        let graph = Graph::from_text(graph).unwrap();
        let names = graph.complex_types.keys().filter(|name| name.starts_with("qif"));
        for owner in
            names.map(|name| Outline::named(schema, namespace, local(name)).unwrap_or_else(|| panic!("{name}")))
        {
            let children = owner.children().into_iter().map(|(name, own, _)| (name.to_owned(), own));
            let members = children.chain(owner.attributes().map(|(name, own)| (format!("@{name}"), own)));
            for (name, own) in members.filter(|(_, own)| own.holds_reals()) {
                let (owners, own): (Vec<_>, Vec<_>) = (owner.lineage().collect(), own.lineage().collect());
                count += 1;
                if classes::of(&owners, &name, &own).is_none() {
                    left_behind.insert(format!("{}/{name}", owners[0]));
                }
            }
        }
    }
    qif_tests::announce(&format!("{count} numeric children and attributes have a class"));
    assert!(left_behind.is_empty() && count > 3000, "{left_behind:?}");
}

/// Each value that has a unit attribute, and each point, in SI. Some samples give their `mm` no conversion.
fn quantities(index: &Index<'_>) -> Vec<(String, f64)> {
    let scaled = |values: &[f64], unit: &Unit| -> Vec<f64> {
        let factor = unit.factor().cloned().or_else(|| Unit::of_length(unit.name())?.factor().cloned());
        values.iter().map(|value| value * factor.as_ref().map_or(1.0, |factor| factor.to_f64())).collect()
    };
    let in_si = |node: Node<'_>| match index.quantity::<AnyDimension>(node) {
        Ok(quantity) => scaled(&[quantity.value().to_f64()], quantity.unit()),
        _ if node.is_a("ArrayPointType") || matches!(node.name(), "VerticesBinary" | "CPsBinary" | "BinaryPoints") => {
            index.points(node).map_or(Vec::new(), |points| scaled(&points.values().concat(), points.unit()))
        }
        _ => node
            .get()
            .and_then(|point| index.point(point).ok())
            .map_or(Vec::new(), |point| scaled(point.values(), point.unit())),
    };
    let is_direction =
        |node: &Node<'_>| node.type_name().contains("UnitVector") || node.name().ends_with("RowDirection");
    let nodes = index.root().descendants().filter(|node| !is_direction(node));
    nodes.flat_map(|node| in_si(node).into_iter().map(move |value| (node.name().to_owned(), value))).collect()
}

fn verdicts(index: &Index<'_>) -> impl PartialEq + std::fmt::Debug + use<> {
    let Inspection { rows, parts, .. } = Inspection::of(index);
    let rows: Vec<_> = rows.iter().map(|row| (row.computed_status, row.outcome)).collect();
    (rows, Vec::from_iter(parts.iter().map(|part| part.verdict)))
}

fn all_convert_to(name: &str) {
    let Some(corpus) = Corpus::find() else { return };
    let (unit, mut written) = (Unit::of_length(name).unwrap(), [Vec::new(), Vec::new()]);
    for path in valid_files(&corpus) {
        let (set, shown) = (DocumentSet::<AnyDocument>::open(&path).unwrap(), path.display());
        let document = match convert(&set, &unit) {
            // Some cases have a unit without a conversion on purpose.
            Err(error) if error.rule == Rule::UndeclaredUnit && !path.starts_with(corpus.path("samples")) => continue,
            converted => converted.unwrap_or_else(|error| panic!("{shown}: {error}")).0,
        };
        let (before, after) = (set.index(), set.index_with(&document));
        assert_eq!(after.unit(document.root(), DimensionKind::Length).unwrap(), unit, "{shown}");
        assert_eq!(document.validate_with(&ValidateOptions::only_schema()).to_string(), "", "{shown}");
        assert_eq!(verdicts(&before), verdicts(&after), "{shown}");
        let (before, after) = (quantities(&before), quantities(&after));
        assert_eq!(before.len(), after.len(), "{shown}");
        for ((element, was), (_, is)) in before.iter().zip(&after) {
            assert!(
                (was - is).abs() <= 1e-13 * was.abs().max(1.0) || was.total_cmp(is).is_eq(),
                "{shown}: {element} {was} {is}"
            );
        }
        written[usize::from(document.release() == "3.0")].push(document.to_vec().unwrap());
    }
    for (release, documents) in ["2.0", "3.0"].iter().zip(&written).filter(|_| has("xmllint")) {
        assert_accepted(&corpus.schema(release), documents);
    }
}

#[test]
fn every_sample_and_case_converts_to_millimetres() {
    all_convert_to("mm");
}

#[test]
fn every_sample_and_case_converts_to_inches() {
    all_convert_to("inch");
}

#[test]
fn values_on_their_limits_pass_and_those_just_beyond_fail() {
    let mut rng = fastrand::Rng::with_seed(23952);
    let inch = Unit::of_length("inch").unwrap();
    for _ in 0..60 {
        let (nominal, offset, zone, bonus) = (rng.u32(1000..90_000), rng.u32(1..300), rng.u32(0..300), rng.u32(0..=60));
        let beyond = rng.u32(0..2);
        let number = |thousandths: u32| format!(">{}.{:03}<", thousandths / 1000, thousandths % 1000);
        let text = plate(&[
            ("<TargetValue>25.4<", &format!("<TargetValue{}", number(nominal))),
            ("<MaxValue>0.05<", &format!("<MaxValue{}", number(offset))),
            (">25.412<", &number(nominal + offset)),
            ("<ToleranceValue>0.1<", &format!("<ToleranceValue{}", number(zone))),
            (">6.021<", &number(6000 + bonus)),
            (">0.048<", &number(zone + bonus + beyond)),
            ("<MaterialModifier>MAXIMUM", "<MaterialModifier>NONE"),
        ]);
        let (document, _) = convert(&valid(&text).into(), &inch).unwrap();
        assert_eq!(
            parts(&document.index())[0].verdict,
            if beyond == 0 { Verdict::Pass } else { Verdict::Fail },
            "{text}"
        );
    }
}

#[test]
fn a_value_on_a_limit_in_another_file_passes_whichever_is_converted() {
    use qif_tools::record::{Measured, Recording};
    let (folder, inch) = (Scratch::default(), Unit::of_length("inch").unwrap());
    for nominal in 20..40 {
        let plan = folder.write("plan.qif", plate(&[("<TargetValue>25.4<", &format!("<TargetValue>{nominal}<"))]));
        let (path, set) = (folder.path("results.qif"), DocumentSet::<AnyDocument>::open(&plan).unwrap());
        let mut recording = Recording::of(&set).unwrap();
        for (id, value) in
            [(60, "0.05"), (61, &format!("{nominal}.05")), (61, &format!("{}.95", nominal - 1)), (62, "6"), (63, "0.1")]
        {
            recording.add("", Measured::id(id).value(value)).unwrap();
        }
        recording.linked(&path).unwrap().to_path(&path).unwrap();
        for file in if nominal % 2 == 0 { [&plan, &path] } else { [&path, &plan] } {
            convert(&DocumentSet::<AnyDocument>::open(file).unwrap(), &inch).unwrap().0.to_path(file).unwrap();
            assert_eq!(parts(&DocumentSet::<AnyDocument>::open(&path).unwrap().index())[0].verdict, Verdict::Pass);
        }
    }
}

#[test]
fn geometry_keeps_its_shape_and_its_parameters() {
    let curves = "<Curve12Set n='1'><Segment12 id='1'><Segment12Core domain='0 1'><StartPoint>1 2</StartPoint><EndPoint>3 4</EndPoint>\
        </Segment12Core></Segment12></Curve12Set><Curve13Set n='1'><Polyline13 id='2'><Polyline13Core domain='0 2'>\
        <PointsBinary count='1' sizeElement='24'>AAAAAAAA8D8AAAAAAAAAAAAAAAAAAAAA</PointsBinary></Polyline13Core></Polyline13></Curve13Set>";
    let surfaces = "<SurfaceSet n='2'><Plane23 id='3'><Plane23Core domainU='0 5' domainV='0 5'><Origin>0.1 0 0</Origin><DirU>1 0 0</DirU>\
        <DirV>0 2 0</DirV></Plane23Core></Plane23><Cylinder23 id='4'><Cylinder23Core><Diameter>2</Diameter><Length>10</Length>\
        <Axis><AxisPoint>0 0 1</AxisPoint><Direction>0 0 1</Direction></Axis><Sweep><DirBeg>1 0 0</DirBeg><DomainAngle>0 3</DomainAngle>\
        </Sweep></Cylinder23Core></Cylinder23></SurfaceSet>";
    let transform = "<Transforms n='1'><Transform id='5' linearUnit='inch'><Rotation><XDirection>1 0 0</XDirection><YDirection>0 1 0\
        </YDirection><ZDirection>0 0 1</ZDirection></Rotation><Origin>1 2 3</Origin></Transform></Transforms>";
    let (text, warnings) =
        to("mm", &in_inches(&format!("{transform}<Product><GeometrySet>{curves}{surfaces}</GeometrySet></Product>")));
    assert_eq!(warnings, []);
    assert_has(
        text,
        &[
            "<Transform id=\"5\"><Rotation><XDirection>1 0 0<",
            "<Origin>25.4 50.8 76.2<",
            "<StartPoint>1 2<",
            "domain=\"0 2\"",
            ">ZmZmZmZmOUAAAAAAAAAAAAAAAAAAAAAA<",
            "domainU=\"0 5\"",
            "<Origin>2.54 0 0</Origin><DirU>25.4 0 0</DirU><DirV>0 50.8 0<",
            "scaleV=\"25.4\"><Diameter>50.8</Diameter><Length>254<",
            "<AxisPoint>0 0 25.4</AxisPoint><Direction>0 0 1<",
            "<DomainAngle>0 3<",
        ],
    );
}

#[test]
fn a_limit_that_is_meant_as_rounded_stays_in_its_unit() {
    let rounded = ("<ToleranceValue>0.05<", "<ToleranceValue decimalPlaces='2'>0.054<");
    let noisy = ("<TargetValue>25.4<", "<TargetValue decimalPlaces='2' significantFigures='4'>25.399999999999999<");
    let (text, warnings) = to(
        "inch",
        &plate(&[rounded, noisy, ("<Value>25.412<", "<Value meanError='0.0254' decimalPlaces='2'>25.412<")]),
    );
    assert_eq!(rules_of(&warnings), ["unit-kept"]);
    assert_has(
        text,
        &[
            "decimalPlaces=\"2\" linearUnit=\"mm\">0.054<",
            "<OtherUnits n=\"1\"><LinearUnit><UnitName>mm<",
            "decimalPlaces=\"4\" significantFigures=\"4\">1</TargetValue>",
            "decimalPlaces=\"4\" meanError=\"0.001\">1.000472440944882<",
        ],
    );
}

#[test]
fn no_limit_moves_inward() {
    let Some(corpus) = Corpus::find() else { return };
    let in_si = |one: &qif_tools::characteristics::Characteristic, limit: Option<&qif_model::Decimal>| {
        Some(limit? * one.requirement.unit()?.factor()?)
    };
    for path in valid_files(&corpus).into_iter().filter(|path| !path.starts_with(corpus.path("samples"))) {
        let set = DocumentSet::<AnyDocument>::open(&path).unwrap();
        let Ok((inches, _)) = convert(&set, &Unit::of_length("inch").unwrap()) else { continue };
        let [before, after] =
            [set.index(), set.index_with(&inches)].map(|index| qif_tools::characteristics::list(&index).unwrap());
        for (was, is) in before.iter().zip(&after) {
            // A limit is shown to 34 digits.
            let noise = crate::decimal(&format!("0.{}1", "0".repeat(29)));
            let lower = in_si(was, was.requirement.lower_limit()).zip(in_si(is, is.requirement.lower_limit()));
            let upper = in_si(is, is.requirement.upper_limit()).zip(in_si(was, was.requirement.upper_limit()));
            assert!(
                [lower, upper].iter().flatten().all(|(more, less)| less - more < noise),
                "{}: {}",
                path.display(),
                was.callout
            );
        }
    }
}

#[test]
fn the_values_of_a_study_and_the_attributes_of_a_point_set_are_lengths_too() {
    let status = "<Status><StatsEvalStatusEnum>INFORMATIONAL</StatsEvalStatusEnum></Status>";
    let stats = |kind: &str| {
        format!(
            "<{kind}CharacteristicStats><MeasuredValues><Values>1 2</Values></MeasuredValues>{status}</{kind}CharacteristicStats>"
        )
    };
    let study = format!(
        "<Statistics><StatisticalStudiesResults n='1'><SimpleStudyResults id='3'>{status}<CharacteristicsStats n='2'>{}{}</CharacteristicsStats>\
         <NumberOfSamples>2</NumberOfSamples></SimpleStudyResults></StatisticalStudiesResults></Statistics>",
        stats("Diameter"),
        stats("Angle")
    );
    let points = "<Results><MeasurementResultsSet n='1'><MeasurementResults id='1'><MeasuredPointSets n='1'><MeasuredPointSet id='2' count='1' \
        xMeanError='0.1' decimalPlaces='4'><Points>1 2 3</Points><Compensated>true</Compensated></MeasuredPointSet></MeasuredPointSets>\
        <InspectionStatus><InspectionStatusEnum>PASS</InspectionStatusEnum></InspectionStatus></MeasurementResults></MeasurementResultsSet></Results>";
    let (text, _) = to("mm", &in_inches(&format!("{points}{study}")));
    assert_has(
        text,
        &[
            "<Values>25.4 50.8<",
            "<Values>1 2<",
            "xMeanError=\"2.54\"",
            "decimalPlaces=\"3\"",
            "<Points>25.4 50.8 76.2<",
        ],
    );
}

#[test]
fn rules_keep_the_units_that_their_constants_are_in() {
    let (text, _) = to("mm", &in_inches("<Rules/>"));
    assert_has(text, &["<PrimaryUnits><LinearUnit><UnitName>mm<", "<RulesUnits n=\"1\"><LinearUnit><UnitName>inch<"]);
}

#[test]
fn a_unit_of_doubtful_size_is_not_converted_in_silence() {
    let with = |name, factor| {
        plate(&[(
            "mm</UnitName><UnitConversion><Factor>0.001",
            &format!("{name}</UnitName><UnitConversion><Factor>{factor}"),
        )])
    };
    assert_eq!(rules_of(&to("inch", &with("mm", "1")).1), ["unit-factor"]);
    assert_eq!(
        convert(&valid(&with("mm", "1")).into(), &Unit::of_length("mm").unwrap()).unwrap_err().rule,
        Rule::UnitFactor
    );
    let unknown = plate(&[("<UnitConversion><Factor>0.001</Factor></UnitConversion>", "")]);
    assert_has(to("inch", &unknown).0, &["<TargetValue>1<"]);
    assert_eq!(rules_of(&to("inch", &unknown).1), ["unit-factor"]);
    let unknown = unknown.replace(">mm<", ">cubit<");
    assert_eq!(
        convert(&valid(&unknown).into(), &Unit::of_length("inch").unwrap()).unwrap_err().rule,
        Rule::UndeclaredUnit
    );
}
