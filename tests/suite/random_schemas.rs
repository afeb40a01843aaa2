//! Schemas made at random from the supported constructs must compile and round-trip.

use fastrand::Rng;
use qif_codegen::Builder;
use qif_codegen::internals::graph::Graph;
use qif_tests::instances::cover;
use qif_tests::oracles::{assert_accepted, has, outline, xmllint_command};
use qif_tests::scratch::{Scratch, cargo, schema, succeed};

const BUILT_IN: [&str; 12] = [
    "string",
    "token",
    "int",
    "decimal",
    "double",
    "boolean",
    "dateTime",
    "integer",
    "base64Binary",
    "anyURI",
    "duration",
    "NMTOKENS",
];
const WORDS: [&str; 10] = ["Item", "type", "Box", "max-value", "New", "Self", "base", "Value", "XMLData", "choice"];

struct Maker {
    random: Rng,
    names: usize,
    simple: Vec<String>,
    /// Each with whether it can be extended by elements.
    complex: Vec<(String, bool)>,
    heads: Vec<String>,
    components: String,
}

impl Maker {
    /// No two elements share a name, so no content model is ambiguous.
    fn name(&mut self) -> String {
        self.names += 1;
        format!("{}{}", self.random.choice(WORDS).unwrap(), self.names)
    }

    fn simple(&mut self) -> String {
        let built_in = format!("xs:{}", self.random.choice(BUILT_IN).unwrap());
        self.random.choice(&self.simple).filter(|_| self.random.bool()).cloned().unwrap_or(built_in)
    }

    fn simple_type(&mut self, name: &str) -> String {
        let body = match self.random.u8(..6) {
            0 => {
                "<xs:restriction base='xs:token'><xs:enumeration value='a b'/><xs:enumeration value='1'/><xs:enumeration value='A-B'/></xs:restriction>"
            }
            1 => {
                "<xs:restriction base='xs:decimal'><xs:minExclusive value='0'/><xs:maxInclusive value='100'/></xs:restriction>"
            }
            2 => r"<xs:restriction base='xs:int'><xs:pattern value='\d{4}'/></xs:restriction>",
            3 => "<xs:list itemType='xs:double'/>",
            4 => {
                "<xs:restriction><xs:simpleType><xs:list itemType='xs:int'/></xs:simpleType><xs:length value='3'/></xs:restriction>"
            }
            _ => "<xs:union memberTypes='xs:date xs:int'/>",
        };
        format!("<xs:simpleType{name}>{body}</xs:simpleType>")
    }

    fn element(&mut self, occurs: &str, depth: u8) -> String {
        let start = format!(
            "<xs:element name='{}'{occurs}{}",
            self.name(),
            if self.random.u8(..6) == 0 { " nillable='true'" } else { "" }
        );
        match (self.random.u8(..8), self.random.choice(&self.complex).cloned()) {
            (0, _) if depth > 0 => format!("{start}>{}</xs:element>", self.complex_type("", depth - 1).0),
            (1, _) => format!("{start}>{}</xs:element>", self.simple_type("")),
            (2, _) => format!("{start}/>"),
            (3 | 4, Some((ty, _))) => format!("{start} type='{ty}'/>"),
            _ => format!("{start} type='{}'/>", self.simple()),
        }
    }

    fn particle(&mut self, depth: u8, is_group: bool) -> String {
        let occurs = self
            .random
            .choice(["", "", " minOccurs='0'", " maxOccurs='unbounded'", " minOccurs='0' maxOccurs='3'"])
            .unwrap();
        match self.random.u8(..8) {
            kind if is_group || (kind < 3 && depth > 0) => {
                let (tag, count) = (if kind % 2 == 0 { "sequence" } else { "choice" }, self.random.u8(1..4));
                format!(
                    "<xs:{tag}{occurs}>{}</xs:{tag}>",
                    (0..count).map(|_| self.particle(depth.saturating_sub(1), false)).collect::<String>()
                )
            }
            3 if !self.heads.is_empty() => format!("<xs:element ref='{}'{occurs}/>", self.heads.pop().unwrap()),
            4 if depth > 0 => {
                let (name, inside) = (self.name(), self.particle(depth - 1, false));
                self.components += &format!("<xs:group name='{name}'><xs:sequence>{inside}</xs:sequence></xs:group>\n");
                format!("<xs:group ref='{name}'{occurs}/>")
            }
            5 if self.random.bool() => {
                format!("<xs:any namespace='urn:{}' processContents='lax'{occurs}/>", self.name())
            }
            _ => self.element(occurs, depth),
        }
    }

    fn attributes(&mut self) -> String {
        let attribute = |maker: &mut Self| {
            let usage = maker.random.choice(["", " use='required'", " form='qualified'"]).unwrap();
            format!("<xs:attribute name='{}' type='{}'{usage}/>", maker.name(), maker.simple())
        };
        (0..self.random.u8(..3)).map(|_| attribute(self)).collect()
    }

    fn complex_type(&mut self, name: &str, depth: u8) -> (String, bool) {
        let (attributes, base) =
            (self.attributes(), self.random.choice(&self.complex).filter(|(_, is_open)| *is_open).cloned());
        let (more, body, is_open) = match (self.random.u8(..8), base) {
            (0, _) => (
                "",
                format!(
                    "<xs:simpleContent><xs:extension base='{}'>{attributes}</xs:extension></xs:simpleContent>",
                    self.simple()
                ),
                false,
            ),
            (1, _) => (
                "",
                format!(
                    "<xs:all>{}{}</xs:all>{attributes}",
                    self.element("", depth),
                    self.element(" minOccurs='0'", depth)
                ),
                false,
            ),
            (2, _) => (" mixed='true'", self.particle(depth, true) + &attributes, false),
            (3 | 4, Some((base, _))) => (
                "",
                format!(
                    "<xs:complexContent><xs:extension base='{base}'>{}{attributes}</xs:extension></xs:complexContent>",
                    self.particle(depth, true)
                ),
                true,
            ),
            _ => ("", self.particle(depth, true) + &attributes, true),
        };
        (format!("<xs:complexType{name}{more}>{body}</xs:complexType>"), is_open)
    }
}

pub(crate) fn random_schema(seed: u64) -> String {
    let mut maker = Maker {
        random: Rng::with_seed(seed),
        names: 0,
        simple: Vec::new(),
        complex: Vec::new(),
        heads: Vec::new(),
        components: String::new(),
    };
    for _ in 0..5 {
        let [simple, complex, head, member] = [(); 4].map(|()| maker.name());
        let simple_type = maker.simple_type(&format!(" name='{simple}Type'"));
        let (complex_type, is_open) = maker.complex_type(&format!(" name='{complex}Type'"), 2);
        maker.components += &format!(
            "{simple_type}\n{complex_type}\n<xs:element name='{head}' type='{complex}Type' abstract='{}'/><xs:element name='{member}' substitutionGroup='{head}'/>\n",
            maker.random.bool()
        );
        maker.simple.push(simple + "Type");
        maker.complex.push((complex + "Type", is_open));
        maker.heads.push(head);
    }
    schema(&maker.components)
}

const REWRITE: &str = "fn rewrite(folder: &str, schema: &'static qif_runtime::Schema) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>() {
        let text = std::fs::read_to_string(&path).unwrap();
        let document = qif_runtime::DynamicDocument::from_slice(schema, text.as_bytes()).expect(&text);
        assert_eq!(document, document.clone());
        std::fs::write(path, document.to_vec().expect(&text)).unwrap();
    }
}";

pub(crate) fn is_ambiguous_to_xmllint(schema: &std::path::Path, document: &std::path::Path) -> bool {
    String::from_utf8_lossy(&xmllint_command(schema).arg(document).output().unwrap().stderr).contains("not determinist")
}

#[test]
fn random_schemas_compile_and_round_trip() {
    let first: u64 = std::env::var("SEED").map_or(0, |seed| seed.parse().unwrap());
    let (project, mut modules, mut calls, mut cases) = (Scratch::default(), String::new(), String::new(), Vec::new());
    project.make_crate("random-schemas", "");
    for seed in first..first + 25 {
        let path = project.write(&format!("xsd/{seed}/random.xsd"), random_schema(seed));
        let bindings =
            Builder::new(&path).strict(true).build().unwrap_or_else(|error| panic!("{error}\n{}", random_schema(seed)));
        project.write(&format!("src/s{seed}.rs"), bindings.to_source().unwrap());
        let documents = cover(&Graph::from_text(&bindings.graph()).unwrap(), seed).documents;
        assert!(documents.len() > 10);
        modules += &format!("pub mod s{seed};\n");
        calls += &format!("rewrite(\"xml/{seed}\", &s{seed}::SCHEMA);\n");
        cases.push((path, project.write_all(&format!("xml/{seed}"), &documents), documents));
    }
    project.write("src/main.rs", format!("#![deny(warnings)]\n{modules}{REWRITE}\nfn main() {{\n{calls}}}"));
    succeed(cargo(&project.path("")).arg("run"));
    let (has_xmllint, mut judged) = (has("xmllint"), 0);
    for (schema, files, documents) in cases {
        let written: Vec<Vec<u8>> = files.iter().map(|file| std::fs::read(file).unwrap()).collect();
        written
            .iter()
            .zip(documents)
            .for_each(|(bytes, text)| assert_eq!(outline(std::str::from_utf8(bytes).unwrap()), outline(&text)));
        // xmllint takes some nested repeats of one particle for ambiguous, and refuses the schema.
        if has_xmllint && !is_ambiguous_to_xmllint(&schema, &files[0]) {
            assert_accepted(&schema, &written);
            judged += 1;
        }
    }
    assert!(!has_xmllint || judged >= 20, "xmllint judged only {judged} of the schemas");
}
