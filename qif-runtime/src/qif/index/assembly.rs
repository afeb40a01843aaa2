use super::Index;
use super::references::Target;
use crate::error::Result;
use crate::error::finding::Rule;
use crate::qif::transform::RigidTransform;
use crate::schema::node::Node;

/// One instance of a part in an assembly.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AssemblyPath<'d> {
    /// The components, from the root down.
    pub components: Vec<Node<'d>>,
    /// From the coordinates of the last component's part to those of the root, in metres.
    pub transform: RigidTransform,
}

impl<'d> Index<'d> {
    /// The instance that an `AsmPath` element describes, or that a reference chooses with its
    /// assembly path attributes. `None` for a reference that has none.
    pub fn assembly_path(&self, node: Node<'_>) -> Result<Option<AssemblyPath<'d>>> {
        let named = node.attribute("asmPathId").or_else(|| node.attribute("asmPath"));
        let path = match named.and_then(|named| Target::of(named, node.attribute("asmPathXId"))) {
            Some(target) => self.resolve_target(node, target, &|found| found.name() == "AsmPath")?,
            None if node.value().is_some() => return Ok(None),
            None => self.find(node)?,
        };
        let path = self.entries[path].node;
        let require = |found: Node<'_>, name: &str| {
            let message = || format!("the assembly path leads to the element {}; expected {name}", found.name());
            (found.name() == name).then_some(()).ok_or_else(|| self.error(node, Rule::UnresolvedReference, message()))
        };
        require(path, "AsmPath")?;
        let components = path
            .child("ComponentIds")
            .map_or(Ok(Vec::new()), |ids| self.follow_all_where(ids, |found| found.name() == "Component"))?;
        let mut transform = RigidTransform::IDENTITY;
        for component in components.iter().rev() {
            require(*component, "Component")?;
            if let Some(reference) = component.child("Transform") {
                transform = transform.then(&self.transform(self.follow(reference)?)?);
            }
        }
        Ok(Some(AssemblyPath { components, transform }))
    }
}
