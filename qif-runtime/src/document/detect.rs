use super::DocumentType;
use crate::error::finding::{Finding, Rule};
use crate::error::limits::Limits;
use crate::error::{Error, Result};
use crate::xml::cursor::Cursor;
use crate::xml::locate::place;
use crate::xml::source::Source;
use crate::xml::trim;

/// Which of these types the text is, by its root element and the release that it states.
///
/// Where it is none of them but no other release either, the reader of the likeliest will say why.
pub(crate) fn detect(
    types: &[&'static DocumentType],
    source: &Source<'_>,
    limits: Limits,
) -> Result<&'static DocumentType> {
    let likeliest = *types
        .last()
        .ok_or_else(|| Error::new(Rule::UnsupportedRelease, "no release is built in; turn on the feature of one"))?;
    let mut cursor = Cursor::new(&source.text, &[], limits);
    let Ok((_, root)) = cursor.root() else { return Ok(likeliest) };
    let uri = cursor.scope.uri(root.binding);
    let stated = |document: &DocumentType| {
        let release = document.schema.release.as_ref()?;
        cursor
            .attributes
            .iter()
            .find(|attribute| attribute.name == release.attribute)
            .map(|attribute| trim(&attribute.value))
    };
    let is_that_release = |document: &&DocumentType| {
        stated(document)
            .is_none_or(|stated| document.schema.release.as_ref().is_some_and(|release| release.value == stated))
    };
    let named: Vec<_> = types.iter().copied().filter(|document| document.element().name == root.local).collect();
    let candidates = || named.iter().copied().filter(is_that_release);
    if let Some(document) =
        candidates().find(|document| document.element().namespace.uri == uri).or(candidates().next_back())
    {
        return Ok(document);
    }
    let Some((stated, release)) =
        named.first().and_then(|document| stated(document).zip(document.schema.release.as_ref()))
    else {
        return Ok(likeliest);
    };
    let name = stated.strip_suffix(".0").filter(|short| short.contains('.')).unwrap_or(stated);
    let built_in = if release.built_in.is_empty() { release.name.to_owned() } else { release.built_in.join(" and ") };
    let advice = if release.built_in.contains(&name) && name != stated {
        "Read it with that release's document type, or with AnyDocument".to_owned()
    } else {
        format!("If you have the schemas of {name}, `cargo xtask schemas add FOLDER` builds it in")
    };
    let message = format!(
        "the document is QIF {name} ({}={stated:?}); the releases built in are {built_in}. {advice}",
        release.attribute
    );
    Err(place(source, root.offset, Finding::new(Rule::UnsupportedRelease, message)).into())
}
