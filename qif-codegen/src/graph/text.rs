//! The graph as JSON, with a line for each component, particle, attribute and path.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use serde_json::ser::Formatter;

use super::Graph;

impl Graph {
    /// The version of the text form that is written. Every earlier one must stay readable.
    pub const FORMAT: u32 = 3;

    pub fn to_text(&self) -> String {
        let mut text = Vec::new();
        // Nothing in a graph fails to serialise, and a vector takes every write.
        _ = self.serialize(&mut serde_json::Serializer::with_formatter(&mut text, Lines::default()));
        String::from_utf8_lossy(&text).into_owned() + "\n"
    }

    pub fn from_text(text: &str) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Header {
            format: u32,
        }
        let not_a_graph = |error: serde_json::Error| format!("this is no schema graph: {error}");
        let graph = serde_json::from_str::<Self>(text);
        let format = graph
            .as_ref()
            .map(|graph| graph.format)
            .or_else(|_| serde_json::from_str::<Header>(text).map(|header| header.format));
        let format = format.map_err(not_a_graph)?;
        if !(1..=Self::FORMAT).contains(&format) {
            return Err(format!(
                "the graph is of format {format}; this version of qif-codegen reads format 1 to {}",
                Self::FORMAT
            ));
        }
        // Format 2 only adds `prefixes` and the names of what is redefined, and format 3 `extends_any_type`.
        let graph = Self { format: Self::FORMAT, ..graph.map_err(not_a_graph)? };
        graph.check().map_err(|(_, message)| message)?;
        Ok(graph)
    }
}

#[derive(Default)]
struct Lines {
    /// For each open array or object, whether its entries have lines of their own.
    open: Vec<bool>,
    /// The key that was written last is `occurs`, whose two numbers belong on one line.
    is_occurs: bool,
}

impl Lines {
    fn entry<W: Write + ?Sized>(&self, out: &mut W, is_first: bool) -> io::Result<()> {
        out.write_all(if is_first { b"" } else { b"," })?;
        match self.open.last() {
            Some(true) => self.new_line(out),
            _ => out.write_all(if is_first { b"" } else { b" " }),
        }
    }

    fn new_line<W: Write + ?Sized>(&self, out: &mut W) -> io::Result<()> {
        write!(out, "\n{:1$}", "", self.open.iter().filter(|breaks| **breaks).count())
    }

    fn close<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        if self.open.pop() == Some(true) {
            self.new_line(out)?;
        }
        out.write_all(bracket)
    }
}

impl Formatter for Lines {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open.push(!self.is_occurs);
        out.write_all(b"[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        self.entry(out, is_first)
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open.push(self.open.len() < 2);
        out.write_all(b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        self.entry(out, is_first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        self.is_occurs = fragment == "occurs";
        out.write_all(fragment.as_bytes())
    }
}
