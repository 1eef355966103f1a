//! A scenario in a message between the page and a Web Worker: its text, which is read again.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Scenario;

#[derive(Serialize, Deserialize)]
pub(crate) struct ScenarioText {
    toml: String,
    is_linked: bool,
}

impl ScenarioText {
    pub fn of(scenario: &Scenario) -> Self {
        Self {
            toml: scenario.to_toml(),
            is_linked: scenario.is_linked(),
        }
    }

    pub fn read<E: de::Error>(&self) -> Result<Scenario, E> {
        let scenario = Scenario::of_origin(&self.toml, self.is_linked);
        scenario.map_err(E::custom)
    }
}

impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ScenarioText::of(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Scenario {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        ScenarioText::deserialize(deserializer)?.read()
    }
}
