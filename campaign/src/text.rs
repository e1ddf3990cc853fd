//! The one place where bytes from a user become text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::CampaignError;

const MAX_FILE_BYTES: u64 = 64 << 20;

/// How a path is shown; `-` is standard input.
pub(crate) fn display_name(path: &Path) -> String {
    if path == "-" { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The text of a file in UTF-8 or UTF-16, with no byte-order mark and with `\n` line ends.
pub(crate) fn read(path: &Path) -> Result<String, CampaignError> {
    decode(&read_bytes(path)?)
        .map_err(|problem| CampaignError::BadFile(format!("{}:{problem}", display_name(path))))
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, CampaignError> {
    let name: String = display_name(path);
    let mut bytes: Vec<u8> = Vec::new();
    let mut slurp = |reader: &mut dyn Read| reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes);
    let length: io::Result<usize> = match path == "-" {
        true => slurp(&mut io::stdin()),
        false => File::open(path).and_then(|mut file| slurp(&mut file)),
    };
    match length {
        Err(source) => Err(CampaignError::Unreadable { path: name, source }),
        Ok(length) if length as u64 > MAX_FILE_BYTES => Err(CampaignError::BadFile(format!(
            "`{name}` is over the limit of {} MiB",
            MAX_FILE_BYTES >> 20
        ))),
        Ok(_) => Ok(bytes),
    }
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    // Source text starts with an ASCII character, so a zero byte there gives UTF-16 away.
    let (encoding, mark): (&'static Encoding, usize) =
        Encoding::for_bom(bytes).unwrap_or(match bytes {
            [0, 1..=u8::MAX, ..] => (UTF_16BE, 0),
            [1..=u8::MAX, 0, ..] => (UTF_16LE, 0),
            _ => (UTF_8, 0),
        });
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let is_garbage = |c: char| c == '\0' || (is_malformed && c == char::REPLACEMENT_CHARACTER);
    if let Some(offset) = text.find(is_garbage) {
        let line: usize = text[..offset].matches('\n').count() + 1;
        return Err(format!(
            "{line}: this is not valid {} text; save the file as UTF-8",
            encoding.name()
        ));
    }
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}
