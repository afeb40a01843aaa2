//! The limits and fits of ISO 286, as far as they are checked against independent tables.

use std::ops::RangeInclusive;

use qif_model::Decimal;

/// Where each range of sizes ends, in millimetres. It includes that end.
const STEPS: [u16; 13] = [3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500];

/// The same for the letters whose ranges are divided further.
const FINE_STEPS: [u16; 25] =
    [3, 6, 10, 14, 18, 24, 30, 40, 50, 65, 80, 100, 120, 140, 160, 180, 200, 225, 250, 280, 315, 355, 400, 450, 500];

const FIRST_GRADE: u8 = 4;

/// The standard tolerances from IT4 on, in micrometres.
const TOLERANCES: [[u16; 13]; 10] = [
    [3, 4, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20],
    [4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27],
    [6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40],
    [10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63],
    [14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97],
    [25, 30, 36, 43, 52, 62, 74, 87, 100, 115, 130, 140, 155],
    [40, 48, 58, 70, 84, 100, 120, 140, 160, 185, 210, 230, 250],
    [60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400],
    [100, 120, 150, 180, 210, 250, 300, 350, 400, 460, 520, 570, 630],
    [140, 180, 220, 270, 330, 390, 460, 540, 630, 720, 810, 890, 970],
];

/// How far a shaft's nearer limit is from the nominal size, in micrometres. `j` has its lower limit,
/// and `J` a hole's upper one, for each grade.
#[rustfmt::skip]
const DEVIATIONS: [(&str, &[u16]); 19] = [
    ("a", &[270, 270, 280, 290, 290, 300, 300, 310, 320, 340, 360, 380, 410, 460, 520, 580, 660, 740, 820, 920, 1050, 1200, 1350, 1500, 1650]),
    ("c", &[60, 70, 80, 95, 95, 110, 110, 120, 130, 140, 150, 170, 180, 200, 210, 230, 240, 260, 280, 300, 330, 360, 400, 440, 480]),
    ("d", &[20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230]),
    ("e", &[14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135]),
    ("f", &[6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68]),
    ("g", &[2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20]),
    ("j6", &[2, 2, 2, 3, 4, 5, 7, 9, 11, 13, 16, 18, 20]),
    ("j7", &[4, 4, 5, 6, 8, 10, 12, 15, 18, 21, 26, 28, 32]),
    ("J6", &[2, 5, 5, 6, 8, 10, 13, 16, 18, 22, 25, 29, 33]),
    ("J7", &[4, 6, 8, 10, 12, 14, 18, 22, 26, 30, 36, 39, 43]),
    ("J8", &[6, 10, 12, 15, 20, 24, 28, 34, 41, 47, 55, 60, 66]),
    ("h", &[0; 13]),
    ("k", &[0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5]),
    ("m", &[2, 4, 6, 7, 8, 9, 11, 13, 15, 17, 20, 21, 23]),
    ("n", &[4, 8, 10, 12, 15, 17, 20, 23, 27, 31, 34, 37, 40]),
    ("p", &[6, 12, 15, 18, 22, 26, 32, 37, 43, 50, 56, 62, 68]),
    ("r", &[10, 15, 19, 23, 23, 28, 28, 34, 34, 41, 43, 51, 54, 63, 65, 68, 77, 80, 84, 94, 98, 108, 114, 126, 132]),
    ("s", &[14, 19, 23, 28, 28, 35, 35, 43, 43, 53, 59, 71, 79, 92, 100, 108, 122, 130, 140, 158, 170, 190, 208, 232, 252]),
    ("u", &[18, 23, 28, 33, 33, 41, 48, 60, 70, 87, 102, 124, 144, 170, 190, 210, 236, 258, 284, 315, 350, 390, 435, 490, 540]),
];

/// The letters and grades that are checked, for sizes over one number of millimetres and up to another.
const CHECKED: [(&str, RangeInclusive<u8>, [u16; 2]); 8] = [
    ("c d e f g h js k m n p s u C D E F G H JS", 5..=11, [0, 500]),
    ("J K M N P", 6..=8, [3, 400]),
    ("R", 6..=7, [3, 400]),
    ("E e H h JS js", 13..=13, [3, 400]),
    ("E a H h JS js", 12..=12, [3, 400]),
    ("j", 5..=7, [3, 400]),
    ("r", 6..=6, [3, 400]),
    ("H h JS js", 4..=4, [3, 400]),
];

fn at_size(values: &[u16], size: &Decimal) -> Option<f64> {
    let steps: &[u16] = if values.len() == STEPS.len() { &STEPS } else { &FINE_STEPS };
    let range = steps.iter().position(|end| *size <= Decimal::from(*end))?;
    values.get(range).copied().map(f64::from)
}

/// The lower and upper limit deviations, in micrometres, of a class such as `H` 7 at a size in millimetres.
pub(super) fn deviations(letters: &str, grade: u8, size: &Decimal) -> Option<[f64; 2]> {
    let letters = if letters == "Js" { "JS" } else { letters };
    CHECKED.iter().find(|(listed, grades, [over, up_to])| {
        listed.split(' ').any(|listed| listed == letters)
            && grades.contains(&grade)
            && *size > Decimal::from(*over)
            && *size <= Decimal::from(*up_to)
    })?;
    let tolerance = |grade: u8| at_size(TOLERANCES.get(usize::from(grade.checked_sub(FIRST_GRADE)?))?, size);
    let deviation = |name: &str| at_size(DEVIATIONS.iter().find(|(listed, _)| *listed == name)?.1, size);
    let (width, shaft) = (tolerance(grade)?, letters.to_lowercase());
    let lower = match letters {
        "js" | "JS" => -width / 2.0,
        "a" | "c" | "d" | "e" | "f" | "g" | "h" => -deviation(letters)? - width,
        "C" | "D" | "E" | "F" | "G" | "H" => deviation(&shaft)?,
        "j" => -deviation(&format!("j{}", grade.max(6)))?,
        "J" => deviation(&format!("J{grade}"))? - width,
        "k" if grade > 7 => 0.0,
        // The one exception that the standard makes to the rule below.
        "M" if grade == 6 && *size > 250.into() && *size <= 315.into() => -9.0 - width,
        "P" if grade > 7 => -deviation(&shaft)? - width,
        // Such a hole fits a shaft of the next finer grade as the shaft of its letter fits an H hole.
        "K" | "M" | "N" | "P" | "R" => -deviation(&shaft)? - tolerance(grade - 1)?,
        _ => deviation(letters)?,
    };
    Some([lower, lower + width])
}
