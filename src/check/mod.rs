//! The set-up check: doubts about a scenario, each with its place and its fix.
