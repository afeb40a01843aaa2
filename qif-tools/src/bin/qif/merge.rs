use std::path::PathBuf;

use clap::Args;
use indicatif::ProgressBar;
use qif_model::Result;

use crate::input::{Reading, expand, is_same_file};
use crate::output;

#[derive(Args)]
pub(crate) struct Options {
    /// Results of one plan, or folders whose *.qif files are read
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The new file, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

pub(crate) fn run(options: &Options, reading: &Reading) -> Result<()> {
    let paths = expand(&options.files)?;
    let progress = ProgressBar::new(paths.len() as u64);
    let read = progress.wrap_iter(paths.iter()).map(|path| progress.suspend(|| reading.linked(path)));
    let files: Result<Vec<_>> = read.collect();
    progress.finish_and_clear();
    let files = files?;
    let mut linked = files.iter().flat_map(|file| file.documents().skip(1)).filter_map(|(path, _)| path);
    if linked.any(|plan| is_same_file(plan, &options.output)) {
        return Err(std::io::Error::other("the output would replace a document that the results link to").into());
    }
    let (merged, warnings) = qif_tools::merge::results(&files, &options.output)?;
    warnings.iter().for_each(output::tell);
    output::write_document(&options.output, &merged, false, reading)
}
