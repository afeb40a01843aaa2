//! The references that an element has itself, in any of their forms.

use qif_model::{Base64Binary, Id, Index, Node, Result, Rule};
use qif_runtime::rewriting::NodeMut;

/// Where an element holds ids.
#[derive(Clone, Copy)]
enum Form<'d> {
    Text,
    Binary,
    Attribute(&'d str),
}

/// Objects of the element's own document. One in another document is named through a link, which is such an object.
pub(super) struct Reference<'d> {
    form: Form<'d>,
    pub(super) targets: Vec<Node<'d>>,
}

/// Whether an attribute has an id of its own document.
pub(super) fn is_local_id(attribute: Node<'_>) -> bool {
    attribute.get::<Id>().is_some() && !matches!(attribute.name(), "xId" | "asmPathXId")
}

impl<'d> Reference<'d> {
    /// An id that names nothing is an error, since in another document it might name something.
    pub(super) fn all(index: &Index<'d>, element: Node<'d>) -> Result<Vec<Self>> {
        let named = |id: Id| {
            let refusal =
                || index.error(element, Rule::UnresolvedReference, format!("{} {id} names nothing", element.name()));
            index.by_id(id).ok_or_else(refusal)
        };
        let mut all = Vec::new();
        if let Some(id) = element.get::<Id>() {
            // 2.0 may give several objects one id, and then the keys decide.
            let target = if element.attribute("xId").is_some() { named(*id)? } else { index.follow(element)? };
            all.push(Self { form: Form::Text, targets: vec![target] });
        } else if element.name() == "Ids" && element.text().is_some() {
            let form = if element.get::<Base64Binary>().is_some() { Form::Binary } else { Form::Text };
            all.push(Self {
                form,
                targets: element.items()?.into_iter().map(|id| named(Id(id))).collect::<Result<_>>()?,
            });
        }
        for attribute in element.attributes().filter(|attribute| attribute.name() != "id" && is_local_id(*attribute)) {
            let targets = attribute.get().copied().map(named).into_iter().collect::<Result<_>>()?;
            all.push(Self { form: Form::Attribute(attribute.name()), targets });
        }
        Ok(all)
    }

    pub(super) fn is_text(&self) -> bool {
        !matches!(self.form, Form::Attribute(_))
    }

    /// Makes the copy of its element name these instead.
    pub(super) fn redirect(&self, copy: &mut NodeMut<'_>, ids: &[Id]) -> Result<()> {
        let text = || ids.iter().map(Id::to_string).collect::<Vec<_>>().join(" ");
        match (self.form, copy.value_mut()) {
            (Form::Binary, Some(Base64Binary(bytes))) => {
                *bytes = ids.iter().flat_map(|id| id.0.to_le_bytes()).collect();
                Ok(())
            }
            (Form::Attribute(name), _) => copy.set(&format!("@{name}"), text()),
            _ => copy.set("", text()),
        }
    }
}
