use std::io;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use qif_model::Result;
use qif_tools::first_article;

use crate::input::{Reading, in_file, is_same_file};
use crate::output;

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    /// Characteristic accountability for a first article: Form 3 of AS9102
    As9102,
}

#[derive(Args)]
pub(crate) struct Options {
    /// Results, a plan or a model, or - for standard input
    file: PathBuf,
    /// The page, or - for standard output. A form may also be OUT.xlsx
    #[arg(short, long, value_name = "OUT.html")]
    output: PathBuf,
    /// Make a form for each part instead
    #[arg(long, value_enum)]
    form: Option<Form>,
}

pub(crate) fn run(Options { file, output, form }: &Options, reading: &Reading) -> Result<()> {
    if is_same_file(file, output) {
        return Err(io::Error::other("the report would replace the document that it is about").into());
    }
    let is_workbook = output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xlsx"));
    if is_workbook && form.is_none() {
        return Err(io::Error::other("only a form is written as a spreadsheet; add --form as9102").into());
    }
    let documents = reading.linked(file)?;
    let index = documents.index();
    let bytes = match form {
        None => qif_tools::report::html(&index, &file.file_name().unwrap_or_default().to_string_lossy()).into_bytes(),
        Some(Form::As9102) => {
            let forms = first_article::forms(&index).map_err(|error| in_file(error.into_finding(), file))?;
            if is_workbook { first_article::xlsx(&forms)? } else { first_article::html(&forms).into_bytes() }
        }
    };
    output::write(output, &bytes)
}
