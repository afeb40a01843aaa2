//! No bytes make reading or validation panic, and what is read is the same once written and read again.
#![no_main]

use qif_model::v3_0::QifDocument;
use qif_model::{ReadOptions, ValidateOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = QifDocument::validate_slice(bytes, &ValidateOptions::default());
    if let Ok((document, _)) = QifDocument::from_slice_with(bytes, &ReadOptions::lenient())
        && let Ok(written) = document.to_vec()
    {
        let again = QifDocument::from_slice(&written).expect("what was written reads");
        assert_eq!(again.to_vec().expect("what was read writes"), written);
    }
});
