use qif_model::Object;
use qif_model::v2_0::{self as q, CharacteristicStatusEnum as Status, ExtentEnum};

struct Summary {
    names: Vec<String>,
}

fn word(status: Status) -> &'static str {
    match status {
        Status::Pass | Status::Basic => "good",
        Status::Fail | Status::Rework => "bad",
        Status::Syserror | Status::Indeterminate | Status::NotAnalyzed | Status::Undefined => "open",
    }
}

fn is_around(extent: ExtentEnum) -> bool {
    matches!(extent, ExtentEnum::Allover | ExtentEnum::Allaround)
}

fn main() {
    let document = q::QifDocument::from_path("plan.qif").unwrap();
    let mut names = Vec::new();
    for item in document.walk::<q::CharacteristicItemBase>() {
        let name = item.name.clone();
        names.push(name);
    }
    let summary = Summary { names };
    for item in document.walk::<q::FeatureItemBase>() {
        if let Some(nominal) = &item.feature_nominal_id {
            println!("{nominal:?}");
        }
    }
    let steps: Vec<qif_model::Integer> =
        document.walk::<q::NotedEvent>().map(|event| event.sequence_number.clone()).collect();
    println!("{:?} {steps:?} {} {}", summary.names, word(Status::Pass), is_around(ExtentEnum::Undefined));
}
