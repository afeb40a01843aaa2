//! How many digits of a number the report shows.

use maud::{Markup, html};
use qif_model::Decimal;

use crate::requirement::reading::CLEAN_FIGURES;

/// A number with no more figures than this is shown whole.
const FEW_FIGURES: u16 = 6;

const MOST_PLACES: u16 = 40;

/// The decimal places for a value and its limits.
#[derive(Clone, Copy)]
pub(crate) struct Places(Option<u16>);

impl Places {
    /// Four figures of the tolerance, and more wherever rounding would put the value on a limit that it is not on.
    pub(crate) fn of(value: Option<&Decimal>, lower: Option<&Decimal>, upper: Option<&Decimal>) -> Self {
        let width = upper.zip(lower).map(|(upper, lower)| upper - lower);
        let sizes = width.iter().chain(upper).chain(lower).chain(value).map(|size| size.to_f64().abs());
        let scale = sizes.filter(|size| *size > 0.0).take(1).fold(1.0, f64::min);
        let usual = (3.0 - scale.log10().floor()).clamp(3.0, 12.0) as u16;
        let blurs = |places: u16| {
            let is_blurred = |limit: &Decimal| {
                value.is_some_and(|value| value != limit && value.round(places) == limit.round(places))
            };
            lower.into_iter().chain(upper).any(is_blurred)
        };
        Self((usual..MOST_PLACES).find(|places| !blurs(*places)))
    }

    /// The exact number is the tooltip of a rounded one.
    pub(crate) fn show(self, number: Option<&Decimal>) -> Markup {
        let Some(number) = number else { return html! {} };
        let is_short = number.round_significant(FEW_FIGURES) == *number && number.decimal_places() <= 9;
        let Some(places) = self.0.filter(|places| !is_short && usize::from(*places) < number.decimal_places()) else {
            return html! { (number) };
        };
        let rounded = number.round(places);
        // Zeros that only the noise of binary arithmetic follows were not measured.
        let is_noise = rounded == number.round_significant(CLEAN_FIGURES);
        html! { span title=(number) { (if is_noise { rounded.normalized() } else { rounded }) } }
    }
}
