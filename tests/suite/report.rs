use std::process::Command;

use qif_tests::oracles::has;
use qif_tests::scratch::{Scratch, succeed};

use crate::{assert_has, plate, valid, xml};

fn page(text: &str) -> String {
    qif_tools::report::html(&valid(text).index(), "<a>.qif")
}

#[test]
fn the_page_is_self_contained_and_shows_text_as_text() {
    let markup = "&lt;script&gt;alert(&quot;x&quot;)&lt;/script&gt;";
    let page = page(&plate(&[
        ("Bore diameter", markup),
        ("SN-1003", markup),
        ("BP-200", markup),
        ("Pin hole<", &format!("{markup}<")),
    ]));
    assert_has(&page, &["1 of 16 measurements failed", "PO-4711", "&lt;script&gt;", "&lt;a&gt;.qif"]);
    assert!(["<script", "src=", "href=", "url("].iter().all(|outside| !page.contains(outside)));
    assert_eq!([page.matches("class=\"band\"").count(), page.matches("class=\"run\"").count()], [16, 4]);
}

#[test]
fn rounding_never_hides_a_failure() {
    assert_has(
        page(&plate(&[("25.412", "25.4500001")])),
        &[">25.4500001<", "the file says PASS; Value is above the upper limit", "2 of 16"],
    );
    assert_has(page(&xml("")), &["no characteristic measurements"]);
}

#[test]
fn in_a_browser_the_filter_leaves_only_failures() {
    if !has("chromium") {
        return;
    }
    let probe = "<script>const rows = () => [...document.querySelectorAll('tr.pass, tr.fail')].filter(row => row.offsetHeight > 0).length;\
        const all = rows(); document.querySelector('label').click(); document.title = `${all} rows, then ${rows()}; fits: ${document.documentElement.scrollWidth <= innerWidth}`</script>";
    let scratch = Scratch::default();
    // The page's own policy forbids scripts, this one too.
    let file = scratch.write(
        "report.html",
        page(&plate(&[])).replace("default-src 'none'", "default-src 'none'; script-src 'unsafe-inline'") + probe,
    );
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    // Chromium does not start as root with its sandbox.
    chromium.args(
        Command::new("id").arg("-u").output().is_ok_and(|output| output.stdout == b"0\n").then_some("--no-sandbox"),
    );
    chromium
        .arg(format!("--user-data-dir={}", scratch.path("profile").display()))
        .args(["--window-size=1100,900", "--dump-dom"])
        .arg(file);
    assert_has(succeed(&mut chromium).0, &["<title>16 rows, then 1; fits: true</title>"]);
}

#[test]
fn only_a_part_that_passes_is_green() {
    let green = |changes: &[(&str, &str)]| page(&plate(changes)).matches("class=\"part pass\"").count();
    assert_eq!(green(&[]), 3);
    assert_eq!(green(&[("<InspectionStatusEnum>PASS", "<InspectionStatusEnum>FAIL")]), 2);
    let unchecked = page(&plate(&[(">PASS<", ">SYSERROR<")]));
    assert_has(&unchecked, &["4 parts: 1 FAIL, 1 INCOMPLETE, 2 PASS", "1 not checked", "? NOT CHECKED"]);
    assert_eq!(unchecked.matches("<tr class=\"pass\"").count(), 14);
}

#[test]
fn the_value_that_decided_is_shown_with_its_digits_and_its_designator() {
    let designator =
        "Bore diameter</Name><CharacteristicDesignator><Designator>12B</Designator></CharacteristicDesignator>";
    let page = page(&plate(&[
        ("<Value>25.412</Value>", "<Value>25.412</Value><MinValue>25.349999</MinValue>"),
        ("Bore diameter</Name>", designator),
        ("0.05</ToleranceValue>", "0.0016</ToleranceValue>"),
        ("0.021", "0.0004"),
    ]));
    assert_has(
        &page,
        &["beyond\">25.349999<small>MinValue", ">0.0004<", ">0.0016<", "balloon\">12B<", "(12B Bore diameter)"],
    );
}

#[test]
fn a_file_without_results_has_its_frames_drawn() {
    let page = page(&(plate(&[]).split("<Results>").next().unwrap().to_owned() + "</QIFDocument>"));
    assert_has(
        page,
        &["Characteristics: 4", "<title>⌖</title>", "<span>⌀0.1 <span class=\"circled\">M</span></span><span>A</span>"],
    );
}

#[test]
fn several_parts_get_indices_with_the_worst_first_and_charts() {
    let page = page(&plate(&[]));
    let indices = page.split("class=\"indices\"").nth(1).unwrap();
    let order = ["Bore diameter", "Pin hole position", "Pin hole diameter", "Top flatness"]
        .map(|name| indices.find(name).unwrap());
    assert!(order.is_sorted());
    assert_eq!(["histogram", "control"].map(|class| page.matches(&format!("class=\"{class}\"")).count()), [4, 4]);
}

#[test]
fn a_thousand_parts_make_a_small_page_that_has_each_failure() {
    let page = page(&qif_tests::large::parts(1000).replacen("25.412", "25.5", 3));
    assert_has(&page, &["997 within the limits", "3 of 4000 measurements failed"]);
    assert_eq!((page.matches("<tr class=\"fail\"").count(), page.len() < 150_000), (3, true));
}
