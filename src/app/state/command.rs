//! The one list behind the menus, the buttons, the shortcuts and the help.

use egui::{Context, Key, KeyboardShortcut, Modifiers};

use crate::{
    app::state::{FileTask, State},
    scenario::{AtEnd, OnChange, PlotKind},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) enum Command {
    FileTask(FileTask),
    OpenByPath,
    Save,
    TypedPaths,
    Quit,
    Undo,
    Redo,
    Delete,
    Back,
    Gallery,
    Play,
    Step,
    Reset,
    Faster,
    Slower,
    Loop,
    Replay,
    Compare,
    NextPane,
    Plot(PlotKind),
    Volume,
    Arrows,
    Contours,
    Blend,
    Error,
    FitScale,
    ZoomIn,
    ZoomOut,
    WholePlane,
    Dark,
    Larger,
    Smaller,
    UsualSize,
    Present,
    NextStep,
    PreviousStep,
    AddLessonStep,
    LeaveLesson,
    Help,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::app) enum Group {
    File,
    Export,
    Leave,
    Edit,
    Run,
    Picture,
    Plots,
    Window,
    Teach,
}

pub(in crate::app) struct Entry {
    pub command: Command,
    pub group: Group,
    pub label: &'static str,
    pub hint: &'static str,
    /// The first is the one that menus show.
    pub keys: &'static [KeyboardShortcut],
}

const fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

const fn control(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn control_shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
}

macro_rules! entries {
    ($($group:ident: $command:expr, $label:literal, [$($key:expr),*], $hint:literal;)*) => {
        &[$(Entry { command: $command, group: Group::$group, label: $label, hint: $hint, keys: &[$($key),*] }),*]
    };
}

pub(in crate::app) const COMMANDS: &[Entry] = entries! {
    File: Command::FileTask(FileTask::Open), "Open…", [control(Key::O)], "Open a scenario or a lesson. Dropping its file on the window does the same.";
    File: Command::OpenByPath, "Open by path…", [control(Key::L)], "Type the path of a scenario or a lesson.";
    File: Command::Save, "Save", [control(Key::S)], "Save the scenario, with its view and its panes.";
    File: Command::FileTask(FileTask::SaveAs), "Save as…", [control_shift(Key::S)], "Save the scenario under a new name.";
    File: Command::TypedPaths, "Always type paths", [], "Ask for paths in the window, not in the system's file dialog.";
    Export: Command::FileTask(FileTask::Picture), "Save picture…", [control(Key::P)], "Save the slices as they are now, with axes and settings, as PNG.";
    Export: Command::FileTask(FileTask::Sheet), "Save sheet of times…", [], "Run again, and save the slice at several times on one PNG.";
    Export: Command::FileTask(FileTask::Animation), "Save GIF…", [control(Key::G)], "Run again from t = 0 to the end, and save it as an animation.";
    Export: Command::FileTask(FileTask::PlotPicture), "Save plot as PNG…", [], "Save the plot that is showing as a picture.";
    Export: Command::FileTask(FileTask::PlotTable), "Save plot as CSV…", [], "Save the points of the plot that is showing.";
    Export: Command::FileTask(FileTask::Results), "Save results…", [], "Run the selected pane to the end, and write its probes, summary and fields into a folder.";
    Export: Command::FileTask(FileTask::Reference), "Overlay a CSV…", [], "Lay a file of times and values over a probe's curve, with the difference.";
    Leave: Command::Quit, "Quit", [control(Key::Q)], "Close the window. Unsaved work comes back at the next start.";
    Edit: Command::Undo, "Undo", [control(Key::Z)], "Take back the last edit.";
    Edit: Command::Redo, "Redo", [control(Key::Y), control_shift(Key::Z)], "Make the undone edit again.";
    Edit: Command::Delete, "Delete selected", [plain(Key::Delete), plain(Key::Backspace)], "Remove the selected source, object, patch or probe.";
    Edit: Command::Back, "Back", [KeyboardShortcut::new(Modifiers::ALT, Key::ArrowLeft)], "Return to the scene before, as you left it.";
    Run: Command::Play, "Run or pause", [plain(Key::Space), plain(Key::Period), plain(Key::B)], "Run or pause. A pause comes to rest on a real step.";
    Run: Command::Step, "Single step", [plain(Key::N)], "Take one step of δt, and pause.";
    Run: Command::Reset, "Reset", [plain(Key::R)], "Start again from t = 0.";
    Run: Command::Faster, "Faster", [plain(Key::CloseBracket)], "Double the playback speed. The results stay the same.";
    Run: Command::Slower, "Slower", [plain(Key::OpenBracket)], "Halve the playback speed. The results stay the same.";
    Run: Command::Loop, "Loop at the end", [plain(Key::L)], "Start again from t = 0 at the end time.";
    Run: Command::Replay, "Replay on a change", [], "Switch between replaying from t = 0 when a setting changes, and continuing from the present fields with a mark on the plots.";
    Run: Command::Compare, "Compare", [plain(Key::C)], "Run both of the paper's schemes side by side, with the exact solution if there is one.";
    Run: Command::NextPane, "Next pane", [plain(Key::P)], "Select the next pane of the comparison.";
    Picture: Command::Volume, "3D", [plain(Key::V)], "Show the whole box, with three slices and the field as a cloud.";
    Picture: Command::Arrows, "Arrows", [plain(Key::A)], "Draw the field's part in the plane as arrows.";
    Picture: Command::Contours, "Contour lines", [], "Draw lines at every fifth of the colour scale.";
    Picture: Command::Blend, "Blend between steps", [], "Smooth the motion for the eye. Plots and exports always hold the real steps.";
    Picture: Command::Error, "Show the error", [plain(Key::E)], "Show the run minus the exact solution.";
    Picture: Command::FitScale, "Fit the colour scale", [plain(Key::F)], "Fit the colour scale to the present field. It then holds still again.";
    Picture: Command::ZoomIn, "Zoom in", [plain(Key::Plus), plain(Key::Equals)], "Magnify the picture, as the wheel does.";
    Picture: Command::ZoomOut, "Zoom out", [plain(Key::Minus)], "Show more of the picture.";
    Picture: Command::WholePlane, "Whole box", [plain(Key::Num0)], "Undo all zooming, panning and turning.";
    Plots: Command::Plot(PlotKind::Probes), "Probes", [plain(Key::Num1)], "The shown field at each probe, against time.";
    Plots: Command::Plot(PlotKind::Energy), "Energy", [plain(Key::Num2)], "Where the energy goes, with the scheme's own loss apart.";
    Plots: Command::Plot(PlotKind::Spectrum), "Spectrum", [plain(Key::Num3)], "A probe's spectrum, and its resonances with their decay and Q.";
    Plots: Command::Plot(PlotKind::Dispersion), "Dispersion", [plain(Key::Num4)], "What each scheme does to a wave's amplitude and frequency, in theory and as measured.";
    Plots: Command::Plot(PlotKind::Error), "Error", [plain(Key::Num5)], "The distance from the exact solution, against time.";
    Plots: Command::Plot(PlotKind::Walls), "Walls", [plain(Key::Num6)], "What each wall lets in, lets out and reflects.";
    Plots: Command::Plot(PlotKind::Convergence), "Convergence", [plain(Key::Num7)], "Errors and orders on a series of grids.";
    Plots: Command::Plot(PlotKind::Limit), "Limit", [plain(Key::Num8)], "The distance from Maxwell's fields to Darwin's as ε falls.";
    Window: Command::Dark, "Dark theme", [control(Key::D)], "Switch between the light and the dark theme.";
    Window: Command::Larger, "Larger type", [control(Key::Plus), control(Key::Equals)], "Magnify the whole window.";
    Window: Command::Smaller, "Smaller type", [control(Key::Minus)], "Shrink the whole window.";
    Window: Command::UsualSize, "Usual type", [control(Key::Num0)], "Show the window at its usual size.";
    Window: Command::Help, "Keys and commands", [plain(Key::F1), plain(Key::Questionmark)], "List every command with its key.";
    Teach: Command::Gallery, "Gallery", [plain(Key::G)], "Browse the presets and the lessons.";
    Teach: Command::Present, "Present", [plain(Key::F5), plain(Key::F11)], "Full screen, large type, and only the controls that the scenario names. Escape leaves it.";
    Teach: Command::NextStep, "Next", [plain(Key::PageDown), plain(Key::ArrowRight)], "Uncover the answer, or go to the lesson's next step.";
    Teach: Command::PreviousStep, "Previous", [plain(Key::PageUp), plain(Key::ArrowLeft)], "Go to the lesson's step before.";
    Teach: Command::AddLessonStep, "Add as lesson step…", [], "Capture the present scene as a step of a lesson of your own.";
    Teach: Command::LeaveLesson, "Leave the lesson", [], "Close the lesson, and keep its scene.";
};

impl Command {
    pub fn entry(self) -> &'static Entry {
        COMMANDS
            .iter()
            .find(|entry| entry.command == self)
            .unwrap_or(&COMMANDS[0])
    }

    pub fn in_group(group: Group) -> impl Iterator<Item = Self> {
        COMMANDS
            .iter()
            .filter(move |entry| entry.group == group)
            .map(|entry| entry.command)
    }

    /// The command whose key has just been pressed. Keys that the focused widget uses are left to it.
    pub fn pressed(ctx: &Context, state: &State) -> Option<Self> {
        let (is_typing, has_focus) = (
            ctx.text_edit_focused(),
            ctx.memory(|memory| memory.focused().is_some()),
        );
        let is_free = |shortcut: &KeyboardShortcut| match shortcut.logical_key {
            Key::F1 | Key::F5 | Key::F11 | Key::PageUp | Key::PageDown => true,
            Key::Z | Key::Y => !is_typing,
            Key::Space | Key::ArrowLeft | Key::ArrowRight if shortcut.modifiers.is_none() => {
                !has_focus
            }
            _ => shortcut.modifiers.command || !is_typing,
        };
        if state.presenting
            && !has_focus
            && !ctx.any_popup_open()
            && ctx.input(|input| input.key_pressed(Key::Escape))
        {
            return Some(Self::Present);
        }
        let mut bindings: Vec<_> = COMMANDS
            .iter()
            .flat_map(|entry| entry.keys.iter().map(|key| (key, entry.command)))
            .collect();
        // A shortcut also matches with Shift or Alt added, so the more specific ones go first.
        bindings.sort_by_key(|(key, _)| !(key.modifiers.shift || key.modifiers.alt));
        let pressed = bindings
            .into_iter()
            .find(|(key, _)| is_free(key) && ctx.input_mut(|input| input.consume_shortcut(key)));
        pressed
            .map(|(_, command)| command)
            .filter(|command| command.is_enabled(state))
    }

    pub fn is_enabled(self, state: &State) -> bool {
        let spec = state.document.spec();
        match self {
            Self::Undo => state.document.can_undo(),
            Self::Redo => state.document.can_redo(),
            Self::Delete => state.selection.is_some(),
            Self::Back => !state.earlier.is_empty(),
            Self::NextPane => spec.panes.len() > 1,
            Self::Error => spec.exact.is_given(),
            Self::FileTask(FileTask::Reference) => !spec.probes.is_empty(),
            Self::FileTask(FileTask::PlotPicture | FileTask::PlotTable) => {
                !state.charts().is_empty()
            }
            Self::NextStep => state
                .lesson
                .as_ref()
                .is_some_and(|lesson| lesson.has_more()),
            Self::PreviousStep => state.lesson.as_ref().is_some_and(|lesson| lesson.index > 0),
            Self::LeaveLesson => state.lesson.is_some(),
            _ => true,
        }
    }

    /// For a switch, whether it is on.
    pub fn is_on(self, state: &State) -> Option<bool> {
        let spec = state.document.spec();
        Some(match self {
            Self::TypedPaths => state.preferences.typed_paths,
            Self::Loop => spec.view.at_end == AtEnd::Loop,
            Self::Replay => spec.view.on_change == OnChange::Replay,
            Self::Compare => !spec.panes.is_empty(),
            Self::Plot(kind) => spec.view.plot == kind,
            Self::Volume => spec.view.volume,
            Self::Arrows => spec.view.arrows,
            Self::Contours => spec.view.contours,
            Self::Blend => state.preferences.blend,
            Self::Error => state.look().error,
            Self::Dark => state.preferences.dark,
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_commands_share_a_key_or_a_label() {
        for (index, entry) in COMMANDS.iter().enumerate() {
            assert!(entry.hint.ends_with('.'), "{}", entry.label);
            for other in &COMMANDS[..index] {
                assert!(
                    entry.command != other.command && entry.label != other.label,
                    "{}",
                    entry.label
                );
                assert!(
                    entry.keys.iter().all(|key| !other.keys.contains(key)),
                    "{} and {}",
                    entry.label,
                    other.label
                );
            }
        }
    }
}
