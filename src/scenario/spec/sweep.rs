//! A key and a list of values for it, written `KEY=A,B,C`.

use std::{fmt, str::FromStr};

use super::Spec;
use crate::{scenario::document::items, support::numbers::rounded};

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Sweep {
    pub key: String,
    /// Each as it would be typed after `--set`.
    pub values: Vec<String>,
}

impl Sweep {
    pub const MAX_VALUES: usize = 1000;

    /// That of `[view]`; or else over the first slider's range, or from a quarter of the step to all of it.
    pub fn of(spec: &Spec) -> Self {
        let slider = spec
            .constants
            .iter()
            .find_map(|it| Some((&it.name, it.range.clone()?)));
        let (key, values) = slider.map_or(
            (
                "time.dt".to_owned(),
                [0.25, 0.5, 1.0].map(|it| it * spec.dt()).to_vec(),
            ),
            |(name, range)| {
                let value = |step: u8| {
                    range.start() + (range.end() - range.start()) * f64::from(step) / 4.0
                };
                (format!("constants.{name}"), (0..5).map(value).collect())
            },
        );
        let values = values
            .into_iter()
            .map(|it| rounded(it, 4).to_string())
            .collect();
        spec.view.sweep.clone().unwrap_or(Self { key, values })
    }
}

impl FromStr for Sweep {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const HELP: &str = "write KEY=A,B,C with 1 to 1000 values, as in time.cfl=1,2,4";
        let (key, list) = text.split_once('=').ok_or(HELP)?;
        let mut values = Vec::from_iter(items(list).map(str::trim).filter(|it| !it.is_empty()));
        if let [only] = values[..] {
            let bare = only.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
            let is_number = |word: &str| word.parse::<f64>().is_ok();
            match bare {
                Some(bare) => values = items(bare).map(str::trim).collect(),
                None if only.split_whitespace().all(is_number) => {
                    values = only.split_whitespace().collect()
                }
                None => {}
            }
        }
        let is_sound = !key.trim().is_empty() && (1..=Self::MAX_VALUES).contains(&values.len());
        let values = values.into_iter().map(str::to_owned).collect();
        is_sound
            .then(|| Self {
                key: key.trim().to_owned(),
                values,
            })
            .ok_or(HELP)
    }
}

impl fmt::Display for Sweep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.key, self.values.join(", "))
    }
}
