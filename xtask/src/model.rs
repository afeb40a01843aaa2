//! The parts of qif-model that span its releases: its manifest, front page and `AnyDocument`.

use anyhow::{Result, bail};
use qif_codegen::{Bindings, Files, internals};

/// The release that a user gets without asking. It stays, so that no program's build changes.
const DEFAULT: &str = "v3_0";

/// One release's module.
pub(crate) struct Module {
    release: String,
    /// Also the name of its feature.
    name: String,
    document: String,
    needs_patterns: bool,
    files: Files,
}

impl Module {
    pub(crate) fn of(release: &str, bindings: &Bindings) -> Result<Self> {
        let [document] = &bindings.documents()[..] else { bail!("the schema of {release} has no QIFDocument element") };
        Ok(Self {
            release: release.to_owned(),
            name: format!("v{}", release.replace('.', "_")),
            document: document.clone(),
            needs_patterns: bindings.needs_patterns(),
            files: internals::release_module(bindings)?,
        })
    }
}

pub(crate) fn files(modules: Vec<Module>) -> Files {
    let each = |line: &dyn Fn(&Module) -> String| modules.iter().map(line).collect::<String>();
    let variant = |module: &Module| module.name.to_uppercase();
    let manifest = include_str!("../model/Cargo.toml.in")
        .replace("{default}", DEFAULT)
        .replace("{all}", each(&|module| format!("{:?}, ", module.name)).trim_end_matches(", "))
        .replace(
            "{features}",
            &each(&|module| {
                format!("{} = [{}]\n", module.name, if module.needs_patterns { "\"qif-runtime/patterns\"" } else { "" })
            }),
        );
    let library = include_str!("../model/lib.rs.in")
        .replace(
            "{front_page}",
            &include_str!("../model/front-page.md")
                .lines()
                .map(|line| format!("//! {line}").trim_end().to_owned() + "\n")
                .collect::<String>(),
        )
        .replace(
            "{modules}",
            &each(&|Module { release, name, document, .. }| {
                format!(
                    "/// QIF {release}. Start from [`{name}::{document}`].\n///\n\
                     /// Each type is in the module of its XSD file, and can also be imported from here.\n\
                     #[cfg(feature = {name:?})]\n#[rustfmt::skip]\npub mod {name};\n"
                )
            }),
        )
        .replace(
            "{releases}",
            &each(&|Module { release, name, .. }| format!("    #[cfg(feature = {name:?})]\n    {release:?},\n")),
        )
        .replace(
            "{variants}",
            &each(&|module @ Module { release, name, document, .. }| {
                format!(
                    "    /// QIF {release}.\n    #[cfg(feature = {name:?})]\n    {}(Box<{name}::{document}>),\n",
                    variant(module)
                )
            }),
        )
        .replace(
            "{documents}",
            each(&|module @ Module { name, document, .. }| {
                format!("{name:?} {} {name}::{document}, ", variant(module))
            })
            .trim_end_matches(", "),
        );
    let mut files = Files::default();
    files.add("Cargo.toml", &manifest);
    files.add("src/lib.rs", &library);
    modules.into_iter().for_each(|module| files.add_all(format!("src/{}", module.name), module.files));
    files
}
