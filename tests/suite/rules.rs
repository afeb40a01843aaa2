use qif_model::{AnyDocument, Document};
use qif_tests::corpus::{Corpus, files};
use qif_tools::rules::{Decision, Environment, Evaluator, Failure, Value, apply};

use crate::{assert_has, decimal, plate, unit, valid, xml, xml_2_0};

fn decide(rules: &AnyDocument, document: &AnyDocument, sampling: Option<u32>) -> Vec<Decision> {
    let mut environment = Environment::default();
    environment.sampling = sampling;
    apply(&rules.index(), &document.index(), &environment).unwrap()
}

/// A rules document in millimetres.
fn rules(inside: &str) -> String {
    format!(
        "<Rules><RulesUnits n='2'>{}{}</RulesUnits>{inside}</Rules>",
        unit("AreaUnit", "mm2", "0.000001"),
        unit("LinearUnit", "mm", "0.001")
    )
}

fn feature_rules(list: &str, inside: &str) -> AnyDocument {
    valid(&xml(&rules(&format!("<FeatureRules><{list} n='1'>{inside}</{list}></FeatureRules>"))))
}

fn constant(value: &str) -> String {
    format!("<ArithmeticConstant val='{value}'/>")
}

fn operation(name: &str, values: &[&str]) -> String {
    format!("<{name}>{}</{name}>", values.iter().map(|value| constant(value)).collect::<String>())
}

fn parameter(of: &str, path: &str, more: &str) -> String {
    format!("<Arithmetic{of}Parameter><Parameter>{path}</Parameter>{more}</Arithmetic{of}Parameter>")
}

/// The value of an expression for the plate's bore, its diameter and the CMM.
fn evaluate(expression: &str, is_number: bool) -> Result<Value, Failure> {
    let condition =
        if is_number { format!("<LessThan>{expression}{}</LessThan>", constant("0")) } else { expression.to_owned() };
    let list = rules(&format!(
        "<FeatureRules><MaxFeatureRules n='1'><IfThenFeatureRule>{condition}</IfThenFeatureRule></MaxFeatureRules></FeatureRules>"
    ));
    let family = "</Version><PartFamily><PrimaryShapeClass><ShapeClassEnum>PRISMATIC</ShapeClassEnum></PrimaryShapeClass><MinimumTolerance linearUnit='inch'>1</MinimumTolerance></PartFamily>";
    let document = valid(&plate(&[("</QIFDocument>", &(list + "</QIFDocument>")), ("</Version>", family)]));
    let (index, mut environment) = (document.index(), Environment::default());
    environment.variables.insert("runs".to_owned(), 3.into());
    let at = |id: u32| index.by_id(id).unwrap();
    let evaluator = Evaluator::new(&index, &index, &environment)
        .feature(at(31))
        .unwrap()
        .characteristic(at(61))
        .unwrap()
        .device(at(5));
    let condition = document
        .root()
        .find("Rules/FeatureRules/MaxFeatureRules/IfThenFeatureRule")
        .unwrap()
        .children()
        .next()
        .unwrap();
    evaluator.evaluate(if is_number { condition.children().next().unwrap() } else { condition })
}

#[test]
fn every_arithmetic_expression_has_its_value() {
    for (expression, expected) in [
        (operation("Plus", &["0.1", "0.2", "1"]), "1.3"),
        (operation("Minus", &["1", "3"]), "-2"),
        (operation("Times", &["1.5", "2", "3"]), "9"),
        (operation("DividedBy", &["1", "8"]), "0.125"),
        (operation("Max", &["1", "3", "2"]), "3"),
        (operation("Min", &["2", "1", "3"]), "1"),
        (operation("Negate", &["2"]), "-2"),
        (parameter("Feature", "Diameter", "<FeatureTypeEnum>CYLINDER</FeatureTypeEnum>"), "25.4"),
        (parameter("Characteristic", "Tolerance/MinValue", ""), "-0.05"),
        (parameter("Characteristic", "Tolerance", ""), "0.1"),
        (parameter("Part", "PartFamily/MinimumTolerance", ""), "25.4"),
        (parameter("DME", "CartesianWorkingVolume/YAxisLength", "<DMEClassNameEnum>UNIVERSAL_DEVICE</DMEClassNameEnum>"), "1000"),
        ("<ArithmeticParameterValue><Parameter>Diameter</Parameter><ObjectId>32</ObjectId></ArithmeticParameterValue>".to_owned(), "6"),
        ("<CharacteristicTolerance/>".to_owned(), "0.1"),
        ("<FeatureSize/>".to_owned(), "25.4"),
        // The diagonal and the side of a cylinder 25.4 across and 12 long.
        ("<FeatureLength/>".to_owned(), "28.091991741420"),
        ("<FeatureArea/>".to_owned(), "957.55744081417"),
    ] {
        assert_eq!(evaluate(&expression, true), Ok(Value::Number(decimal(expected))), "{expression}");
    }
}

#[test]
fn every_boolean_expression_has_its_value() {
    let (yes, no) = ("<ConstantIs val='QIF_TRUE'/>", "<ConstantIs val='QIF_FALSE'/>");
    let fails = format!("<LessThan>{}{}</LessThan>", operation("DividedBy", &["1", "0"]), constant("1"));
    let side =
        "<TokenParameterValue><Parameter>InternalExternal</Parameter><ObjectId>11</ObjectId></TokenParameterValue>";
    for (expression, expected) in [
        (format!("<Not>{yes}</Not>"), false),
        (format!("<And n='2'>{yes}{yes}</And>"), true),
        (format!("<And n='2'>{no}{fails}</And>"), false),
        (format!("<Or n='3'>{no}{yes}{fails}</Or>"), true),
        (format!("<BooleanEqual>{no}{no}</BooleanEqual>"), true),
        (operation("ArithmeticEqual", &["1", "1.0000000001"]), true),
        (operation("GreaterThan", &["1.0000000001", "1"]), false),
        (operation("GreaterThan", &["1.000000001", "1"]), true),
        (operation("GreaterOrEqual", &["1", "1"]), true),
        (operation("LessThan", &["1", "1"]), false),
        (operation("LessOrEqual", &["2", "1"]), false),
        (format!("<TokenEqual>{side}<TokenConstant val='INTERNAL'/></TokenEqual>"), true),
        ("<CharacteristicIs val='DIAMETER'/>".to_owned(), true),
        ("<FeatureTypeIs val='CIRCLE'/>".to_owned(), false),
        ("<FeatureIsInternal/>".to_owned(), true),
        ("<FeatureIsDatum/>".to_owned(), true),
        ("<ShapeClassIs val='PRISMATIC'/>".to_owned(), true),
    ] {
        assert_eq!(evaluate(&expression, false), Ok(Value::Boolean(expected)), "{expression}");
    }
    assert_eq!(
        evaluate(&parameter("Feature", "Diameter", "<FeatureTypeEnum>CIRCLE</FeatureTypeEnum>"), true),
        Err(Failure::OtherKind)
    );
}

#[test]
fn a_rule_that_cannot_be_evaluated_is_named() {
    let decision = |operand: &str| {
        let rule = format!(
            "<IfThenCylinderRule name='risky'><Not><LessThan>{operand}{}</LessThan></Not></IfThenCylinderRule><Else><ThenPoints><MinPoints>4</MinPoints></ThenPoints></Else>",
            constant("1")
        );
        decide(&feature_rules("IfThenElseFeatureRules", &rule), &valid(&plate(&[])), None).remove(1)
    };
    let (missing, broken) =
        (decision(&parameter("Feature", "Depth", "")), decision(&operation("DividedBy", &["1", "0"])));
    assert_eq!(
        (missing.problems[0].to_string(), missing.sampling.points),
        ("rule risky: the feature has no parameter Depth".to_owned(), Some(4))
    );
    assert_eq!(
        (broken.problems[0].to_string(), broken.sampling.points),
        ("rule risky: division by zero".to_owned(), None)
    );
}

#[test]
fn maximum_rules_take_the_most_points_and_collect_strategies() {
    let rule = |points: &str, strategy: &str| {
        format!(
            "<IfThenCylinderRule><ThenPoints>{points}</ThenPoints><ThenPointStrategy><PointSamplingStrategyEnum>{strategy}</PointSamplingStrategyEnum></ThenPointStrategy></IfThenCylinderRule>"
        )
    };
    let list = rule("<NumberOfPoints>20</NumberOfPoints>", "HELIX")
        + &rule("<MinPointDensity>0.05</MinPointDensity>", "BIRDCAGE")
        + "<Else><ThenPoints><PointDensity>2</PointDensity></ThenPoints></Else>";
    let points = |kind: &str| {
        decide(&feature_rules(kind, &list), &valid(&plate(&[])), None)
            .iter()
            .map(|decision| format!("{} {:?}", decision.sampling, decision.sampling.strategies))
            .collect::<Vec<_>>()
    };
    // The bore has 957.6 mm² and the pin hole 226.2; the plane has no outline.
    assert_eq!(
        points("MaxFeatureRules"),
        ["density 2 []", "at least 48 [\"HELIX\", \"BIRDCAGE\"]", "20 [\"HELIX\", \"BIRDCAGE\"]"]
    );
    assert_eq!(points("IfThenElseFeatureRules"), ["density 2 []", "20 [\"HELIX\"]", "20 [\"HELIX\"]"]);
}

#[test]
fn a_curve_runs_through_its_points_in_sequence_or_else_as_listed() {
    let rule = "<IfThenCurveRule><ThenPoints><PointDensity>1</PointDensity></ThenPoints></IfThenCurveRule>";
    let features = |n: &str, point: &dyn Fn(u32, &str) -> String| {
        // Listed as 0, 4, 1 and numbered as 0, 1, 4, in metres.
        let points = [point(11, "0 0 0"), point(13, "4 0 0"), point(12, "1 0 0")].concat();
        format!(
            "<Features><FeatureDefinitions{n}><PointDefinedCurveFeatureDefinition id='1'/></FeatureDefinitions><FeatureNominals{n}>\
             <PointDefinedCurveFeatureNominal id='2'><FeatureDefinitionId>1</FeatureDefinitionId><DefiningPoints{n}>{points}</DefiningPoints>\
             </PointDefinedCurveFeatureNominal></FeatureNominals></Features>"
        )
    };
    let numbered = xml(&features(" n='1'", &|id, at| {
        format!("<DefiningPoint id='{id}'><Point>{at}</Point><SequenceNumber>{id}</SequenceNumber></DefiningPoint>")
    }));
    let listed = xml_2_0(&features("", &|id, at| format!("<TargetPoint id='{id}'><Point>{at}</Point></TargetPoint>")));
    let points = |text: &str| decide(&feature_rules("MaxFeatureRules", rule), &valid(text), None)[0].sampling.points;
    assert_eq!([points(&numbered), points(&listed)], [Some(4000), Some(7000)]);
}

#[test]
fn device_rules_require_allow_and_forbid() {
    let document = valid(&plate(&[(
        "</MeasurementDevices>",
        "<CaliperDial id='7'><Name>Dial</Name><Manufacturer>M</Manufacturer><ModelNumber>1</ModelNumber></CaliperDial></MeasurementDevices>",
    )]));
    let choices = |decisions: &str| {
        let rule = format!(
            "<DMESelectionRules n='1'><DMEDecisionRule><CharacteristicIs val='FLATNESS'/><DMEThen n='1'>{decisions}</DMEThen></DMEDecisionRule></DMESelectionRules>"
        );
        let all =
            decide(&valid(&xml(&rules(&rule))), &document, None).into_iter().flat_map(|decision| decision.devices);
        all.map(|choice| format!("{} {}", choice.device, choice.suitability)).collect::<Vec<_>>().join(", ")
    };
    let class = |verb: &str, class: &str, more: &str| {
        format!("<DMEDecisionClass><{verb}/><DMEClassName>{class}</DMEClassName>{more}</DMEDecisionClass>")
    };
    let long = |length: &str| {
        format!(
            "<ParameterConstraints n='1'><DMEParameterConstraint><ParameterName>CartesianWorkingVolume/XAxisLength</ParameterName><Comparison>GREATEROREQUAL</Comparison>{}</DMEParameterConstraint></ParameterConstraints>",
            constant(length)
        )
    };
    assert_eq!(choices(&class("Must", "CMM", "")), "Bridge CMM must, Dial must not");
    assert_eq!(choices(&class("Must", "CAPACITIVE_SENSOR", "")), "");
    assert_eq!(
        choices(&(class("May desirability='0.5'", "ALLDMES", "") + &class("MustNot", "DIAL_CALIPER", ""))),
        "Bridge CMM may (0.5), Dial must not"
    );
    assert_eq!(
        [choices(&class("May", "CARTESIAN_CMM", &long("700"))), choices(&class("May", "CARTESIAN_CMM", &long("701")))],
        ["Bridge CMM may (1)", ""]
    );
    assert_eq!(
        choices(
            "<DMEDecisionMakeModel><May/><Manufacturer>M</Manufacturer><ModelNumber>1</ModelNumber></DMEDecisionMakeModel>"
        ),
        "Dial may (1)"
    );
}

#[test]
fn the_published_rules_do_what_their_comments_say() {
    let Some(corpus) = Corpus::find() else { return };
    let open = |path: &str| AnyDocument::from_path(corpus.path(path)).unwrap();
    for rules in [open("samples/2.0/featureRulesDoc1.QIF"), open("samples/3.0/Rules/featureRules1.QIF")] {
        for plan in [open("samples/2.0/QIF_Plan_Sample.QIF"), open("samples/3.0/Plans/simplePlan.QIF")] {
            let points = |sampling, kind: &str| {
                decide(&rules, &plan, sampling).into_iter().find(|decision| decision.kind == kind).unwrap()
            };
            assert_eq!(
                [points(Some(3), "Circle"), points(Some(2), "Circle"), points(Some(3), "Point")]
                    .map(|decision| decision.sampling.to_string()),
                ["7", "at least 12", "at least 12"]
            );
            assert_has(&points(None, "Circle").problems[0], &["IfThenCircleRule #2", "no sampling rigor"]);
        }
    }
}

#[test]
fn every_rules_sample_evaluates_against_every_plan_and_model() {
    let Some(corpus) = Corpus::find() else { return };
    let open = |paths: Vec<std::path::PathBuf>| {
        paths.iter().map(|path| AnyDocument::from_path(path).unwrap()).collect::<Vec<_>>()
    };
    let all_rules = open(
        [
            files(&corpus.path("samples/3.0/Rules"), "qif"),
            ["1", "2"].map(|n| corpus.path(&format!("samples/2.0/featureRulesDoc{n}.QIF"))).to_vec(),
        ]
        .concat(),
    );
    let is_subject = |path: &std::path::PathBuf| {
        ["plan", "nist"].iter().any(|word| path.to_str().unwrap().to_lowercase().contains(word))
    };
    let (mut environment, mut decided) = (Environment::default(), 0);
    environment.sampling = Some(1);
    for document in open(corpus.all_samples().into_iter().filter(is_subject).collect()) {
        let index = document.index();
        for decision in all_rules.iter().flat_map(|rules| apply(&rules.index(), &index, &environment).unwrap()) {
            assert!(
                decision.problems.iter().all(|problem| matches!(problem.failure, Failure::Missing(_))),
                "{decision:?}"
            );
            decided += usize::from(decision.sampling.points.is_some());
        }
    }
    assert!(decided > 1000, "{decided}");
}
