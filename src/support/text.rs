//! Text from a file, in whichever encoding an editor or a spreadsheet gave it.

use std::path::Path;

use crate::support::{
    error::{Diagnostic, Error, Result},
    platform::files,
};

pub(crate) const MEGABYTE: u64 = 1_000_000;

/// Windows-1252 from 0x80 to 0x9F. Its other bytes are their own code points.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// `help` is for a file that is not text.
pub(crate) fn read(path: &Path, max_megabytes: u64, help: &str) -> Result<String> {
    let name = path.display().to_string();
    let unreadable = |error| Error::input(format!("cannot read {name}: {error}"));
    let files::Head { bytes, length } =
        files::read(path, max_megabytes * MEGABYTE + 1).map_err(unreadable)?;
    check_length(&name, length, max_megabytes)?;
    decode(&bytes)
        .filter(|text| !text.contains('\0'))
        .ok_or_else(|| {
            Diagnostic::new(format!("{name} is not a text file"))
                .with_help(help)
                .into()
        })
}

pub(crate) fn check_length(name: &str, bytes: u64, max_megabytes: u64) -> Result<()> {
    if bytes <= max_megabytes * MEGABYTE {
        return Ok(());
    }
    let message =
        format!("{name} holds {bytes} bytes or more, and the limit is {max_megabytes} MB");
    Err(Diagnostic::new(message)
        .with_help("check that it is the right file")
        .into())
}

/// With `\n` between its lines, and without a byte-order mark or DOS's end-of-file mark.
pub(crate) fn plain_lines(text: &str) -> String {
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

/// With `\uXXXX` for all that is not ASCII, which means the same in JSON's strings and in TOML's
/// double-quoted ones. No shell's code page can garble it.
pub(crate) fn escaped(text: &str) -> String {
    let mut ascii = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter.is_ascii() {
            true => ascii.push(letter),
            false => ascii.extend(
                (letter.encode_utf16(&mut [0; 2]).iter()).map(|unit| format!("\\u{unit:04x}")),
            ),
        }
    }
    ascii
}

fn decode(bytes: &[u8]) -> Option<String> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
        _ => Some(bytes.utf8_chunks().fold(String::new(), |mut text, chunk| {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().map(|&byte| windows_1252(byte)));
            text
        })),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else {
        return None;
    };
    char::decode_utf16(pairs.iter().map(|&pair| unit(pair)))
        .collect::<Result<_, _>>()
        .ok()
}

fn windows_1252(byte: u8) -> char {
    let special = byte
        .checked_sub(0x80)
        .and_then(|index| WINDOWS_1252.chars().nth(index.into()));
    special.unwrap_or(byte.into())
}
