//! The subset of XPath that selectors and fields may use.

use roxmltree::{Document, Node};

use super::Parser;
use super::sources::XML_NAMESPACE;
use super::syntax::is_nc_name;
use crate::Result;
use crate::graph::XS;

/// The namespaces that a file's paths name. They need have no schema, since a wildcard may admit their elements.
pub(super) fn namespaces<'d>(document: &'d Document<'_>) -> Vec<&'d str> {
    let mut found = Vec::new();
    let is_path = |node: &Node<'_, '_>| node.has_tag_name((XS, "selector")) || node.has_tag_name((XS, "field"));
    for node in document.descendants().filter(is_path) {
        let steps = node.attribute("xpath").unwrap_or_default().split(['/', '|', '@']);
        let prefixes = steps.filter_map(|step| Some(step.rsplit("::").next()?.split_once(':')?.0.trim()));
        found.extend(prefixes.filter_map(|prefix| {
            node.lookup_namespace_uri(Some(prefix)).or((prefix == "xml").then_some(XML_NAMESPACE))
        }));
    }
    found
}

impl<'s> Parser<'s> {
    /// The alternatives of a selector or field, sorted, in the graph's spelling.
    pub(super) fn paths(&self, node: Node<'s, 's>, scope: &str) -> Result<Vec<String>> {
        self.children(node)?;
        let xpath = self
            .required(node, "xpath")?
            .replace(char::is_whitespace, "")
            .replace("child::", "")
            .replace("attribute::", "@");
        let mut paths = xpath.split('|').map(|path| self.path(node, path, scope)).collect::<Result<Vec<_>>>()?;
        paths.sort();
        paths.dedup();
        Ok(paths)
    }

    fn path(&self, node: Node<'s, 's>, path: &str, scope: &str) -> Result<String> {
        let (start, rest) = path.strip_prefix(".//").map_or(("", path), |rest| (".//", rest));
        let all: Vec<&str> = rest.split('/').collect();
        let mut steps = Vec::new();
        for (index, step) in all.iter().enumerate().filter(|(_, step)| **step != ".") {
            let attribute = step.strip_prefix('@').filter(|_| index + 1 == all.len() && node.has_tag_name("field"));
            let name = attribute.unwrap_or(step);
            let (prefix, local) = name.split_once(':').map_or((None, name), |(prefix, local)| (Some(prefix), local));
            if local != "*" && !is_nc_name(local) {
                return Err(self.breach(
                    node,
                    if node.has_tag_name("field") { "c-fields-xpaths" } else { "c-selector-xpath" },
                    format!("{path:?} is not a path that XSD 1.0 allows here"),
                ));
            }
            let prefix = prefix.map_or(Ok(""), |prefix| self.prefix(node, Some(prefix)))?;
            steps.push(match (attribute, prefix) {
                (Some(_), "") => format!("@{local}"),
                (Some(_), _) => format!("@{prefix}:{local}"),
                (None, _) if name == "*" || (prefix == scope && local != "*") => local.to_owned(),
                (None, _) => format!("{prefix}:{local}"),
            });
        }
        Ok(format!("{start}{}", if steps.is_empty() { ".".to_owned() } else { steps.join("/") }))
    }
}
