//! What refers to a feature's nominal.

use qif_model::{Index, Node, Result};

use crate::chain::referring;

#[derive(Clone, Copy)]
pub(super) struct Uses<'d> {
    pub(super) is_datum: bool,
    /// The part that lists the feature, or else the only one.
    pub(super) part: Option<Node<'d>>,
}

impl<'d> Uses<'d> {
    pub(super) fn of(document: &Index<'d>, nominal: Option<Node<'d>>) -> Result<Self> {
        let users =
            |through, user| nominal.map_or(Ok(Vec::new()), |nominal| referring(document, nominal, through, user));
        let as_datum = [
            users("FeatureNominalIds", "DatumDefinitionType")?,
            users("FeatureNominalId", "DatumFeatureBaseType")?,
            users("FeatureNominalId", "DatumTargetType")?,
        ];
        let mut parts = users("FeatureNominalIds", "PartType")?;
        if parts.is_empty() {
            parts.extend(document.roots().filter_map(|root| root.find("Product/PartSet")).flat_map(Node::children));
        }
        let part = if let [only] = parts[..] { Some(only) } else { None };
        Ok(Self { is_datum: as_datum.iter().any(|users| !users.is_empty()), part })
    }
}
