//! XML's own types as values.

use super::{Value, leaf};
use crate::xml::names::is_nc_name;
use crate::xml::qname::QName;
use crate::xml::tree::XmlAttribute;

leaf!(note XmlAttribute);
leaf!(parsed QName = Self::default());

impl Value for QName {
    const EXPECTED: &'static str = "a qualified name";

    fn parse(text: &str) -> Option<Self> {
        text.splitn(2, ':').all(is_nc_name).then(|| Self::new("", text))
    }

    fn print(&self, out: &mut String) -> bool {
        if !self.prefix.is_empty() {
            out.push_str(&self.prefix);
            out.push(':');
        }
        out.push_str(&self.local);
        is_nc_name(&self.local) && (self.prefix.is_empty() || is_nc_name(&self.prefix))
    }

    fn each_name(&mut self, visit: &mut dyn FnMut(&mut QName)) {
        visit(self);
    }
}
