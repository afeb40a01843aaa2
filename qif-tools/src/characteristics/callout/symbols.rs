//! The symbols of ASME Y14.5 and ISO 1101, and how they are spelled without them.

/// A kind of geometric tolerance, its symbol and its name.
const GEOMETRIC: [(&str, &str, &str); 17] = [
    ("Straightness", "⏤", "STRAIGHTNESS"),
    ("Flatness", "⏥", "FLATNESS"),
    ("Circularity", "○", "CIRCULARITY"),
    ("Cylindricity", "⌭", "CYLINDRICITY"),
    ("LineProfile", "⌒", "LINE PROFILE"),
    ("SurfaceProfile", "⌓", "SURFACE PROFILE"),
    ("SurfaceProfileNonUniform", "⌓", "SURFACE PROFILE"),
    ("PointProfile", "⌓", "POINT PROFILE"),
    ("Angularity", "∠", "ANGULARITY"),
    ("Perpendicularity", "⟂", "PERPENDICULARITY"),
    ("Parallelism", "∥", "PARALLELISM"),
    ("Position", "⌖", "POSITION"),
    ("Concentricity", "◎", "CONCENTRICITY"),
    ("Coaxiality", "◎", "COAXIALITY"),
    ("Symmetry", "⌯", "SYMMETRY"),
    ("CircularRunout", "↗", "CIRCULAR RUNOUT"),
    ("TotalRunout", "⌰", "TOTAL RUNOUT"),
];

/// The longer before the shorter that it starts with.
const SPELLINGS: [(&str, &str); 20] = [
    ("S⌀", "SPHER DIA "),
    ("⌀", "DIA "),
    ("±", "+/-"),
    ("°×", " deg x "),
    ("°", " deg"),
    ("×", "x"),
    ("–", "-"),
    ("□", "SQ "),
    ("↧", "DEPTH "),
    ("⌒", "ARC "),
    ("⌲", "TAPER "),
    ("⌳", "SLOPE "),
    ("√", "TEXTURE"),
    ("⟨", "<"),
    ("⟩", ">"),
    ("▷", "[TRANSLATION]"),
    ("∥", "PARALLEL TO"),
    ("⟂", "PERPENDICULAR TO"),
    ("∠", "INCLINED TO"),
    ("…", "..."),
];

/// The symbol and the name. A kind that has no symbol has its name for one.
pub(super) fn of_kind(kind: &str) -> (String, String) {
    let found = GEOMETRIC.iter().find(|(own, ..)| *own == kind);
    let name = kind.replace("OtherForm", "Form").to_uppercase();
    found.map_or((name.clone(), name), |(_, symbol, name)| ((*symbol).to_owned(), (*name).to_owned()))
}

const CIRCLED_A: u32 = 'Ⓐ' as u32;

pub(super) fn circled(letter: char) -> char {
    let offset = u32::from(letter).checked_sub('A'.into()).filter(|offset| *offset < 26);
    offset.and_then(|offset| char::from_u32(CIRCLED_A + offset)).unwrap_or(letter)
}

pub(crate) fn uncircled(letter: char) -> Option<char> {
    let offset = u32::from(letter).checked_sub(CIRCLED_A).filter(|offset| *offset < 26)?;
    Some(char::from(b'A' + offset as u8))
}

pub(super) fn spelled(text: &str) -> String {
    let text = SPELLINGS.iter().fold(text.to_owned(), |text, (symbol, spelling)| text.replace(symbol, spelling));
    let plain = |letter: char| uncircled(letter).map_or(letter.to_string(), |plain| format!("({plain})"));
    text.chars().map(plain).collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ")
}
