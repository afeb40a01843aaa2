use crate::error::wording::alternatives;

pub struct Wildcard {
    pub namespaces: Namespaces,
    pub process: Process,
}

/// Namespace URIs, in which the empty one stands for no namespace.
pub enum Namespaces {
    Only(&'static [&'static str]),
    Except(&'static [&'static str]),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Process {
    Strict,
    Lax,
    Skip,
}

impl Wildcard {
    pub(crate) fn allows(&self, uri: &str) -> bool {
        match self.namespaces {
            Namespaces::Only(listed) => listed.contains(&uri),
            Namespaces::Except(listed) => !listed.contains(&uri),
        }
    }

    pub(crate) fn describe(&self) -> String {
        let named = |listed: &[&str]| {
            let names: Vec<&str> = listed.iter().map(|uri| if uri.is_empty() { "none" } else { uri }).collect();
            alternatives(&names)
        };
        match self.namespaces {
            Namespaces::Except([]) => "any element".to_owned(),
            Namespaces::Except(listed) => format!("an element whose namespace is not {}", named(listed)),
            Namespaces::Only(listed) => format!("an element whose namespace is {}", named(listed)),
        }
    }
}
