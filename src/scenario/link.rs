//! Links: a scene or a lesson after the `#` of the browser version's address.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use miniz_oxide::{deflate, inflate};

use super::{FieldFiles, MAX_MEGABYTES, Scenario, lessons};
use crate::support::{
    error::{Diagnostic, Error, Result},
    spelling::quoted,
    text::MEGABYTE,
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Link {
    pub content: Content,
    /// Whether it opens in the presenter's view.
    pub presents: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Content {
    Preset(String),
    /// A scenario's TOML.
    Scene(String),
    BuiltInLesson(String),
    /// A lesson's TOML.
    Lesson(String),
}

impl Link {
    /// Whether the text is meant as a link, sound or not.
    pub fn is_one(text: &str) -> bool {
        ["http://", "https://", "#"]
            .iter()
            .any(|start| text.trim_start_matches(['<', ' ']).starts_with(start))
    }

    /// It takes a link as mail leaves it: wrapped, escaped, in brackets, or at a sentence's end.
    pub fn parse(text: &str) -> Result<Self> {
        let text = unescaped(text).replace("&amp;", "&");
        let text = text.replace(char::is_whitespace, "");
        let Some((_, fragment)) = text.split_once('#').filter(|it| !it.1.is_empty()) else {
            return Err(damaged("it has nothing after a #"));
        };
        let fragment = fragment.trim_end_matches(['>', ')', ']', '"', '\'', '.', ',', ';', '/']);
        let (mut contents, mut presents) = (Vec::new(), false);
        for part in fragment.split('&').filter(|part| !part.is_empty()) {
            let (key, value) = part.split_once('=').unwrap_or((part, ""));
            match (key.to_lowercase().as_str(), value) {
                ("present", "" | "1" | "true") => presents = true,
                ("present", "0" | "false") => presents = false,
                ("preset", _) => contents.push(Content::Preset(value.to_owned())),
                ("lesson", _) => contents.push(Content::BuiltInLesson(value.to_owned())),
                ("scene", _) => contents.push(Content::Scene(unpack(value, MAX_MEGABYTES)?)),
                ("steps", _) => {
                    contents.push(Content::Lesson(unpack(value, lessons::MAX_MEGABYTES)?))
                }
                _ => return Err(damaged(&format!("{} has no meaning", quoted(part)))),
            }
            if contents.len() > 1 {
                return Err(damaged("it names more than one thing to open"));
            }
        }
        let content = contents.pop();
        let content = content.ok_or_else(|| damaged("it names nothing to open"))?;
        Ok(Self { content, presents })
    }

    /// `page` is the address of the browser version.
    pub fn at(&self, page: &str) -> Result<String> {
        let page = page.trim().split('#').next().unwrap_or_default();
        let host = (page.strip_prefix("https://")).or_else(|| page.strip_prefix("http://"));
        if host.is_none_or(str::is_empty) {
            let fault = Diagnostic::new(format!("{} is not a web address", quoted(page)));
            return Err(fault.with_help("start it with https://").into());
        }
        let fragment = match &self.content {
            Content::Preset(name) => format!("preset={name}"),
            Content::BuiltInLesson(name) => format!("lesson={name}"),
            Content::Scene(toml) => format!("scene={}", pack(toml, MAX_MEGABYTES)?),
            Content::Lesson(toml) => format!("steps={}", pack(toml, lessons::MAX_MEGABYTES)?),
        };
        let view = if self.presents { "&present" } else { "" };
        Ok(format!("{}#{fragment}{view}", page.replace(' ', "%20")))
    }
}

impl Scenario {
    /// Reads the scene of a link. It can read no file, now or after a change.
    pub fn from_link(link: &str) -> Result<Self, Error> {
        match Link::parse(link)?.content {
            Content::Preset(name) => Self::preset(&name),
            Content::Scene(toml) => Self::linked(&toml),
            Content::BuiltInLesson(_) | Content::Lesson(_) => {
                let fault = Diagnostic::new("the link holds a lesson, not a scenario");
                Err(fault.with_help("the window opens it").into())
            }
        }
    }

    /// A link that holds the whole scenario. `page` is the address of the browser version.
    ///
    /// ```
    /// # use moltscope::Scenario;
    /// let scenario = Scenario::preset("cavity")?;
    /// let link = scenario.to_link("https://example.org/moltscope/")?;
    /// assert_eq!(Scenario::from_link(&link)?.to_toml(), scenario.to_toml());
    /// # Ok::<(), moltscope::Error>(())
    /// ```
    pub fn to_link(&self, page: &str) -> Result<String, Error> {
        let (content, presents) = (self.link_content()?, false);
        Link { content, presents }.at(page)
    }

    pub(crate) fn link_content(&self) -> Result<Content> {
        let toml = self.to_toml();
        match Self::linked(&toml) {
            Ok(_) => Ok(Content::Scene(toml)),
            Err(_) if self.field_files().next().is_some() => {
                let fault = Diagnostic::new("a link cannot carry the files of the initial fields");
                Err(fault.with_help("send the scenario and its files").into())
            }
            Err(error) => Err(error),
        }
    }

    /// Reads text that came in a link.
    pub(crate) fn linked(toml: &str) -> Result<Self> {
        let scenario = Self::parse("link", toml, FieldFiles::sealed())?;
        scenario.check_panes()?;
        Ok(scenario)
    }

    /// Reads a scenario's text again, with the rights that it had.
    pub(crate) fn of_origin(toml: &str, is_linked: bool) -> Result<Self> {
        match is_linked {
            true => Self::linked(toml),
            false => Self::from_toml(toml),
        }
    }

    /// The same scenario, unable to read a file.
    pub(crate) fn sealed(self) -> Self {
        let files = FieldFiles::sealed().into();
        Self { files, ..self }
    }

    pub(crate) fn is_linked(&self) -> bool {
        self.files.is_sealed
    }

    /// A pane's overrides may name a file too.
    pub(crate) fn check_panes(&self) -> Result<()> {
        (0..self.spec.panes.len()).try_for_each(|pane| self.for_pane(pane).map(drop))
    }
}

fn damaged(cause: &str) -> Error {
    let fault = Diagnostic::new(format!("the link is damaged ({cause})"));
    fault.with_help("copy the whole link again").into()
}

fn too_large(megabytes: u64) -> Error {
    Error::input(format!("a link can hold at most {megabytes} MB of text"))
}

/// zlib has a checksum, so a changed letter cannot pass for another scene.
fn pack(text: &str, megabytes: u64) -> Result<String> {
    if text.len() as u64 > megabytes * MEGABYTE {
        return Err(too_large(megabytes));
    }
    Ok(URL_SAFE_NO_PAD.encode(deflate::compress_to_vec_zlib(text.as_bytes(), 9)))
}

fn unpack(text: &str, megabytes: u64) -> Result<String> {
    let spoilt = || damaged("it was cut short or changed on its way");
    let packed = URL_SAFE_NO_PAD.decode(text.trim_end_matches('='));
    let limit = (megabytes * MEGABYTE) as usize;
    match inflate::decompress_to_vec_zlib_with_limit(&packed.map_err(|_| spoilt())?, limit) {
        Ok(bytes) => (String::from_utf8(bytes).ok())
            .filter(|text| !text.contains('\0'))
            .ok_or_else(|| damaged("it holds no text")),
        Err(fault) if fault.status == inflate::TINFLStatus::HasMoreOutput => {
            Err(too_large(megabytes))
        }
        Err(_) => Err(spoilt()),
    }
}

/// With each `%XX` as its byte.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let code = piece
            .get(..2)
            .and_then(|it| u8::from_str_radix(it, 16).ok());
        bytes.push(code.unwrap_or(b'%'));
        bytes.extend(&piece.as_bytes()[if code.is_some() { 2 } else { 0 }..]);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
