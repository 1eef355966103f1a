//! Telling this program's earlier output from files that the user made, by their first bytes.

use std::path::{Path, PathBuf};

use super::csv::WALLS_HEADER;
use crate::{
    export::image::{PDF_MARK, SVG_START},
    scenario::Scenario,
    support::{
        platform::files::{self, Head},
        text::plain_lines,
    },
};

/// Enough for every header that is looked at.
const HEAD_BYTES: u64 = 4096;
/// A scenario may be edited or written by hand and look the same. So the comment that starts with
/// these words, in the VTK files, gives the checksum of the one that was written beside them.
const SCENARIO_COMMENT: &str = "<!-- scenario.toml: ";

/// A file of a results folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ResultFile {
    EvenFields,
    GradedFields,
    E,
    B,
    Probes,
    Walls,
    Scenario,
    Summary,
}

impl ResultFile {
    pub const ALL: [Self; 8] = [
        Self::EvenFields,
        Self::GradedFields,
        Self::E,
        Self::B,
        Self::Probes,
        Self::Walls,
        Self::Scenario,
        Self::Summary,
    ];

    pub fn path(self, folder: &Path) -> PathBuf {
        folder.join(match self {
            Self::EvenFields => "fields.vti",
            Self::GradedFields => "fields.vtr",
            Self::E => "E.npy",
            Self::B => "B.npy",
            Self::Probes => "probes.csv",
            Self::Walls => "walls.csv",
            Self::Scenario => "scenario.toml",
            Self::Summary => "summary.json",
        })
    }

    /// Whether its header is one that only this program writes.
    fn is_signed(self, folder: &Path) -> bool {
        let text = head_text(&self.path(folder));
        match self {
            Self::EvenFields | Self::GradedFields => {
                text.contains(r#"Name="TimeValue" NumberOfTuples="1" format="ascii">"#)
                    && text.contains(r#"<CellData Vectors="E">"#)
            }
            Self::Probes => text.starts_with("t,") && text.contains(".wx"),
            Self::Walls => text.starts_with(WALLS_HEADER),
            Self::Summary => {
                let compact: String = text.split_whitespace().collect();
                compact.starts_with(r#"{"steps":"#) && compact.contains(r#""seconds":{"setup":"#)
            }
            Self::E | Self::B | Self::Scenario => false,
        }
    }

    /// Whether an earlier run wrote it. A format that others write too counts only beside a file
    /// that is signed.
    pub fn is_earlier_result(self, folder: &Path) -> bool {
        let text = head_text(&self.path(folder));
        let has_format = match self {
            Self::E | Self::B => text.contains("{'descr': '<f8'") && text.contains(", 3), }"),
            Self::Probes => text.starts_with("t\n"),
            Self::Scenario => is_scenario_as_written(folder),
            Self::EvenFields | Self::GradedFields | Self::Walls | Self::Summary => false,
        };
        self.is_signed(folder) || has_format && Self::ALL.iter().any(|file| file.is_signed(folder))
    }
}

/// Folders from before the checksum have no comment, and any scenario in them passes.
fn is_scenario_as_written(folder: &Path) -> bool {
    let Ok(scenario) = Scenario::open(ResultFile::Scenario.path(folder)) else {
        return false;
    };
    let fields = head_text(&ResultFile::EvenFields.path(folder));
    !fields.contains(SCENARIO_COMMENT) || fields.contains(&scenario_comment(Some(&scenario)))
}

/// The XML comment for a folder's scenario; `None` if that file is the user's own.
pub(super) fn scenario_comment(written: Option<&Scenario>) -> String {
    // The 64-bit FNV-1a hash, which unlike the standard library's is the same in every version.
    let checksum = |scenario: &Scenario| {
        let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let hash = scenario.to_toml().bytes().fold(0xcbf2_9ce4_8422_2325, step);
        format!("checksum {hash:016x}")
    };
    let state = written.map_or_else(|| "not written".to_owned(), checksum);
    format!("{SCENARIO_COMMENT}{state} -->")
}

/// Whether replacing the file would lose something that `render` did not write.
pub(crate) fn is_foreign_to_render(path: &Path) -> bool {
    head(path).is_some_and(|head| {
        let is_chart = head_text(path).starts_with("series,");
        let is_vector = head.bytes.starts_with(SVG_START.as_bytes()) || is_our_pdf(&head.bytes);
        !(head.length == 0 || is_chart || is_vector || is_our_png(&head) || is_our_gif(&head.bytes))
    })
}

fn is_our_pdf(bytes: &[u8]) -> bool {
    bytes.starts_with(b"%PDF")
        && String::from_utf8_lossy(&bytes[..bytes.len().min(80)]).contains(PDF_MARK)
}

/// Whether the file holds something, and its start lacks this mark.
pub(super) fn lacks_mark(path: &Path, mark: &str) -> bool {
    head(path).is_some_and(|head| head.length > 0) && !head_text(path).contains(mark)
}

/// Eight-bit RGB in a single data chunk, with no other chunk between the header and the end.
fn is_our_png(Head { bytes, length }: &Head) -> bool {
    const FRAMING_BYTES: u64 = 57;
    let (Some(start), Some(&data_length)) = (
        bytes.get(..41),
        bytes.get(33..).and_then(<[u8]>::first_chunk),
    ) else {
        return false;
    };
    start.starts_with(b"\x89PNG")
        && start[24..26] == [8, 2]
        && start.ends_with(b"IDAT")
        && u64::from(u32::from_be_bytes(data_length)) + FRAMING_BYTES == *length
}

/// A looping animation whose palette of 256 colours starts with the page's white.
fn is_our_gif(bytes: &[u8]) -> bool {
    bytes.starts_with(b"GIF89a")
        && bytes.get(10..16) == Some(b"\xf7\0\0\xff\xff\xff")
        && bytes.get(784..792) == Some(b"NETSCAPE")
}

/// `None` unless it is a regular file that can be read. Reading a pipe would drain it.
fn head(path: &Path) -> Option<Head> {
    files::is_file(path).then(|| files::read(path, HEAD_BYTES).ok())?
}

fn head_text(path: &Path) -> String {
    let bytes = head(path).map(|head| head.bytes).unwrap_or_default();
    plain_lines(&String::from_utf8_lossy(&bytes))
}
