//! The one list behind the menus, the buttons, the shortcuts and the help.

use egui::{Context, Key, KeyboardShortcut, Modifiers};

use super::{Marker, Template, item::List};
use crate::{
    app::state::{FileTask, State},
    scenario::{AtEnd, Colours, LinesOf, OnChange, OnMetal, PlotKind},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) enum Command {
    FileTask(FileTask),
    New(Template),
    OpenByPath,
    OpenLink,
    CopyLink,
    Save,
    TypedPaths,
    Quit,
    Undo,
    Redo,
    Select,
    Delete,
    Duplicate,
    TurnLeft,
    TurnRight,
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
    Flow,
    LinesOfE,
    LinesOfB,
    SurfaceCharge,
    SurfaceCurrent,
    DarkColours,
    Drawer,
    SidePanel,
    Mark(Marker),
    Erase,
    Blank,
    About,
    Contours,
    Particles,
    Clusters,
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
    New,
    Overlays,
    Presenter,
    Help,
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
    pub group: Group,
    pub label: &'static str,
    pub hint: &'static str,
    /// The first is the one that menus show.
    pub keys: &'static [KeyboardShortcut],
    /// What must hold for the command to be enabled.
    conditions: &'static [fn(&State) -> bool],
    /// Empty unless the command is a switch.
    switch: &'static [fn(&State) -> bool],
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

/// Declares every command's entry. A command that is left out fails to compile.
macro_rules! entries {
    ($($group:ident: $name:ident $(($($inner:tt)+))?, $label:literal, [$($key:expr),*], $hint:literal
        $(, enabled: $enabled:expr)? $(, on: $on:expr)?;)*) => {
        pub(in crate::app) const COMMANDS: &[Command] = &[$(Command::$name $(($($inner)+))?),*];

        impl Command {
            pub fn entry(self) -> Entry {
                match self {
                    $(Self::$name $(($($inner)+))? => Entry {
                        group: Group::$group, label: $label, hint: $hint, keys: const { &[$($key),*] },
                        conditions: &[$($enabled)?], switch: &[$($on)?],
                    },)*
                }
            }
        }
    };
}

entries! {
    New: New(Template::Line), "1D line", [], "Start on an empty line with open ends.";
    New: New(Template::Tank), "2D tank", [control(Key::N)], "Start on an empty plane with open walls.";
    New: New(Template::Box), "3D box", [], "Start on an empty box of free space.";
    New: New(Template::Guide), "Guide", [], "Start on a guide with a port at each end.";
    File: FileTask(FileTask::Open), "Open…", [control(Key::O)], "Open a scenario or a lesson. Dropping its file on the window does the same.";
    File: OpenByPath, "Open by path…", [control(Key::L)], "Type the path of a scenario or a lesson.";
    File: OpenLink, "Open link…", [], "Paste a link to a scene or a lesson.";
    File: Save, "Save", [control(Key::S)], "Save the scenario, with its view and its panes.";
    File: FileTask(FileTask::SaveAs), "Save as…", [control_shift(Key::S)], "Save the scenario under a new name.";
    File: CopyLink, "Copy link…", [control(Key::K)], "Put the whole scene, or the lesson, into a link that opens in a browser.";
    File: TypedPaths, "Always type paths", [], "Ask for paths in the window, not in the system's file dialog.",
        on: |state| state.preferences.typed_paths;
    Export: FileTask(FileTask::Picture), "Save picture…", [control(Key::P)], "Save the slices as they are now, with axes and settings: as PNG, SVG or PDF, by the name's ending.";
    Export: FileTask(FileTask::Montage), "Save several times…", [], "Run again, and save the slice at several times on one PNG.";
    Export: FileTask(FileTask::Animation), "Save GIF…", [control(Key::G)], "Run again from t = 0 to the end, and save it as an animation.";
    Export: FileTask(FileTask::AnimationWithPlot), "Save GIF with plot…", [], "The same, with the plot under the picture.",
        enabled: |state| state.document.spec().view.plot.traits().study.is_none();
    Export: FileTask(FileTask::Touchstone), "Save Touchstone…", [], "Save the S-parameters that their plot has found.",
        enabled: |state| state.studies.sparams().is_some();
    Export: FileTask(FileTask::PlotPicture), "Save plot…", [], "Save the plot that is showing as PNG, SVG or PDF, by the name's ending.",
        enabled: |state| !state.charts().is_empty();
    Export: FileTask(FileTask::PlotTable), "Save plot as CSV…", [], "Save the points of the plot that is showing.",
        enabled: |state| !state.charts().is_empty();
    Export: FileTask(FileTask::Results), "Save results…", [], "Run the selected pane to the end, and write its probes, summary and fields into a folder.";
    Export: FileTask(FileTask::Reference), "Overlay a CSV…", [], "Lay a file of times and values over a probe's curve, with the difference.",
        enabled: |state| !state.document.spec().probes.is_empty();
    Leave: Quit, "Quit", [control(Key::Q)], "Close the window. Unsaved work comes back at the next start.";
    Edit: Undo, "Undo", [control(Key::Z)], "Take back the last edit.",
        enabled: |state| state.document.can_undo();
    Edit: Redo, "Redo", [control(Key::Y), control_shift(Key::Z)], "Make the undone edit again.",
        enabled: |state| state.document.can_redo();
    Edit: Select, "Select and move", [plain(Key::M)], "Put the tool down and drop the selection, so that the pointer selects and moves. Escape does the same.";
    Edit: Delete, "Delete selected", [plain(Key::Delete), plain(Key::Backspace)], "Remove the selected source, object, patch or probe.",
        enabled: |state| state.selection.is_some();
    Edit: Duplicate, "Duplicate", [plain(Key::D)], "Put a copy of the selected thing beside it.", enabled: |state| state.selection.is_some_and(|it| it.list != List::Port);
    Edit: TurnLeft, "Turn left", [plain(Key::T)], "Turn the selected thing anticlockwise by 15°.", enabled: |state| state.selection.is_some();
    Edit: TurnRight, "Turn right", [KeyboardShortcut::new(Modifiers::SHIFT, Key::T)], "Turn the selected thing clockwise by 15°.", enabled: |state| state.selection.is_some();
    Edit: Back, "Back", [KeyboardShortcut::new(Modifiers::ALT, Key::ArrowLeft)], "Return to the scene before, as you left it.",
        enabled: |state| !state.earlier.is_empty();
    Run: Play, "Run or pause", [plain(Key::Space)], "Run or pause. A pause comes to rest on a real step.";
    Run: Step, "Single step", [plain(Key::N)], "Take one step of δt, and pause.";
    Run: Reset, "Reset", [plain(Key::R)], "Start again from t = 0.";
    Run: Faster, "Faster", [plain(Key::CloseBracket)], "Double the playback speed. The results stay the same.";
    Run: Slower, "Slower", [plain(Key::OpenBracket)], "Halve the playback speed. The results stay the same.";
    Run: Loop, "Loop at the end", [plain(Key::L)], "Start again from t = 0 at the end time.",
        on: |state| state.document.spec().view.at_end == AtEnd::Loop;
    Run: Replay, "Replay on a change", [], "Switch between replaying from t = 0 when a setting changes, and continuing from the present fields with a mark on the plots.",
        on: |state| state.document.spec().view.on_change == OnChange::Replay;
    Run: Compare, "Compare", [plain(Key::C)], "Run both of the paper's schemes side by side, with the exact solution if there is one.",
        on: |state| !state.document.spec().panes.is_empty();
    Run: NextPane, "Next pane", [plain(Key::P)], "Select the next pane of the comparison.",
        enabled: |state| state.document.spec().panes.len() > 1;
    Picture: Volume, "3D", [plain(Key::V)], "Show the whole box with the field's isosurfaces, or a 2D field as a relief.",
        on: |state| state.document.spec().view.volume;
    Picture: DarkColours, "Dark colours", [plain(Key::K)], "Let the field glow on black, as for a projector, or draw it on white, as for print.", on: |state| state.display().slice.colours == Colours::Dark;
    Overlays: LinesOfE, "Lines of E", [], "Draw evenly spaced lines along E, bolder where it is stronger.", on: |state| state.document.spec().view.field_lines == LinesOf::E;
    Overlays: LinesOfB, "Lines of B", [], "Draw evenly spaced lines along B, bolder where it is stronger.", on: |state| state.document.spec().view.field_lines == LinesOf::B;
    Overlays: Arrows, "Arrows", [plain(Key::A)], "Draw the field's part in the plane as arrows.", on: |state| state.document.spec().view.arrows && !state.document.spec().view.flow;
    Overlays: Flow, "Flow of energy", [], "Draw the Poynting vector as arrows.", on: |state| state.document.spec().view.flow;
    Overlays: SurfaceCharge, "Charge on metal", [], "Draw + and − along the metal, larger where the charge is denser.", enabled: |state| state.has_metal(), on: |state| state.document.spec().view.surface == OnMetal::Charge;
    Overlays: SurfaceCurrent, "Current on metal", [], "Draw the current along the metal: ⊙ towards you, ⊗ away, or an arrow.", enabled: |state| state.has_metal(), on: |state| state.document.spec().view.surface == OnMetal::Current;
    Picture: Contours, "Contour lines", [], "Draw lines at every fifth of the colour scale.",
        on: |state| state.document.spec().view.contours;
    Picture: Particles, "Particles and panels", [], "Show the integral solver's particles as dots, and its panels as strokes.",
        enabled: |state| state.document.spec().solver.method.is_integral(),
        on: |state| state.display().slice.shows_particles(state.document.spec());
    Picture: Clusters, "Treecode clusters", [], "Outline the clusters into which the treecode sorts the particles.",
        enabled: |state| state.document.spec().uses_treecode(),
        on: |state| state.document.spec().view.clusters;
    Picture: Blend, "Blend between steps", [], "Smooth the motion for the eye. Plots and exports always hold the real steps.",
        on: |state| state.preferences.blend;
    Picture: Error, "Show the error", [plain(Key::E)], "Show the run minus the exact solution.",
        enabled: |state| state.document.spec().exact.is_given(), on: |state| state.display().slice.error;
    Picture: FitScale, "Fit the colour scale", [plain(Key::F)], "Fit the colour scale to the present field. It then holds still again.";
    Picture: ZoomIn, "Zoom in", [plain(Key::Plus), plain(Key::Equals)], "Magnify the picture, as the wheel does.";
    Picture: ZoomOut, "Zoom out", [plain(Key::Minus)], "Show more of the picture.";
    Picture: WholePlane, "Whole box", [plain(Key::Num0)], "Undo all zooming, panning and turning.";
    Plots: Plot(PlotKind::Probes), "Probes", [plain(Key::Num1)], "The shown field at each probe, against time.";
    Plots: Plot(PlotKind::Energy), "Energy", [plain(Key::Num2)], "Where the energy goes, with the scheme's own loss apart.";
    Plots: Plot(PlotKind::Spectrum), "Spectrum", [plain(Key::Num3)], "A probe's spectrum, and its resonances with their decay and Q.";
    Plots: Plot(PlotKind::Dispersion), "Dispersion", [plain(Key::Num4)], "What each scheme does to a wave's amplitude and frequency, in theory and as measured.";
    Plots: Plot(PlotKind::Amplification), "Scheme", [], "The scheme's formula, and its amplification factor in the complex plane.";
    Plots: Plot(PlotKind::Error), "Error", [plain(Key::Num5)], "The distance from the exact solution, against time.";
    Plots: Plot(PlotKind::Walls), "Walls", [plain(Key::Num6)], "What each wall lets in, lets out and reflects.";
    Plots: Plot(PlotKind::Convergence), "Convergence", [plain(Key::Num7)], "Errors and orders on a series of grids.";
    Plots: Plot(PlotKind::Limit), "Limit", [plain(Key::Num8)], "The distance from Maxwell's fields to Darwin's as ε falls.";
    Plots: Plot(PlotKind::Sweep), "Sweep", [plain(Key::Num9)], "One run for each value of a setting.";
    Plots: Plot(PlotKind::Ports), "Ports", [], "The mode of each port, and its cut-off.";
    Plots: Plot(PlotKind::Sparams), "S-parameters", [], "What each port returns and passes on, by frequency.";
    Plots: Plot(PlotKind::Flux), "Flux", [], "The power through each flux surface, in time and by frequency.";
    Plots: Plot(PlotKind::Pattern), "Pattern", [], "The far field: directivity, and the scattering cross-section.";
    Plots: Plot(PlotKind::Line), "Line", [], "The shown field along each line.";
    Window: SidePanel, "Controls", [plain(Key::S)], "Fold the panel of controls away, or bring it back.", on: |state| !state.preferences.panels.is_side_folded;
    Window: Drawer, "Plot", [plain(Key::W)], "Open or close the drawer with the plot.", on: |state| state.document.spec().view.drawer;
    Window: Dark, "Dark theme", [control(Key::D)], "Switch between the light and the dark theme.",
        on: |state| state.preferences.dark;
    Window: Larger, "Larger type", [control(Key::Plus), control(Key::Equals)], "Magnify the whole window.";
    Window: Smaller, "Smaller type", [control(Key::Minus)], "Shrink the whole window.";
    Window: UsualSize, "Usual type", [control(Key::Num0)], "Show the window at its usual size.";
    Help: Help, "Keys and commands", [plain(Key::F1), plain(Key::Questionmark)], "List every command with its key.";
    Help: About, "About moltscope", [], "The version, the paper behind it, and the licences.";
    Teach: Gallery, "Gallery", [plain(Key::G)], "Browse the presets and the lessons.";
    Teach: Present, "Present", [plain(Key::F5), plain(Key::F11)], "Full screen, large type, and only the controls that the scenario names. Escape leaves it.";
    Teach: NextStep, "Next", [plain(Key::PageDown), plain(Key::ArrowRight), plain(Key::ArrowDown)], "Uncover the answer, or go to the lesson's next step. Without a lesson, Present goes to the gallery's next scene.",
        enabled: |state| state.lesson.as_ref().map_or_else(|| state.preset_beside(1).is_some(), |lesson| lesson.has_more());
    Teach: PreviousStep, "Previous", [plain(Key::PageUp), plain(Key::ArrowLeft), plain(Key::ArrowUp)], "Go to the lesson's step before, or in Present to the scene before.",
        enabled: |state| state.lesson.as_ref().map_or_else(|| state.preset_beside(-1).is_some(), |lesson| lesson.index > 0);
    Teach: FileTask(FileTask::Answers), "Save my answers…", [], "Save your predictions in the latest lesson, with its pictures, as one PDF or HTML page.",
        enabled: |state| state.answer_sheet().is_some();
    Teach: AddLessonStep, "Add as lesson step…", [], "Capture the present scene as a step of a lesson of your own.";
    Presenter: Mark(Marker::Laser), "Pointer", [plain(Key::O)], "In Present, point with a large red dot.", enabled: |state| state.presenting, on: |state| state.marker == Some(Marker::Laser);
    Presenter: Mark(Marker::Pen), "Pen", [plain(Key::I)], "In Present, draw over the pictures. It changes nothing in the scene.", enabled: |state| state.presenting, on: |state| state.marker == Some(Marker::Pen);
    Presenter: Erase, "Erase", [plain(Key::X)], "Wipe off what the pen has drawn.", enabled: |state| state.presenting;
    Presenter: Blank, "Blank or pause", [plain(Key::B), plain(Key::Period)], "A clicker's blank key. It runs or pauses, and in Present also turns the screen black.";
    Teach: LeaveLesson, "Leave the lesson", [], "Close the lesson, and keep its scene.",
        enabled: |state| state.lesson.is_some();
}

impl Command {
    pub fn in_group(group: Group) -> impl Iterator<Item = Self> {
        COMMANDS
            .iter()
            .copied()
            .filter(move |command| command.entry().group == group && command.is_offered())
    }

    /// A page has no paths, and is closed by its browser.
    fn is_offered(self) -> bool {
        !(cfg!(browser) && matches!(self, Self::OpenByPath | Self::TypedPaths | Self::Quit))
    }

    /// The key that menus show. A browser keeps Ctrl+N for itself.
    pub fn shortcut(self) -> Option<&'static KeyboardShortcut> {
        let first = self.entry().keys.first();
        first.filter(|&&key| !(cfg!(browser) && key == control(Key::N)))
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
            Key::Space | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown
                if shortcut.modifiers.is_none() =>
            {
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
        if (state.pointer != super::Pointer::Select
            || state.selection.is_some() && !has_focus && !ctx.any_popup_open())
            && ctx.input(|input| input.key_pressed(Key::Escape))
        {
            return Some(Self::Select);
        }
        let mut bindings: Vec<_> = COMMANDS
            .iter()
            .filter(|command| command.is_offered())
            .flat_map(|&command| command.entry().keys.iter().map(move |key| (key, command)))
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
        self.entry().conditions.iter().all(|holds| holds(state))
    }

    /// For a switch or a plot's tab, whether it is on.
    pub fn is_on(self, state: &State) -> Option<bool> {
        if let Self::Plot(kind) = self {
            let view = &state.document.spec().view;
            return Some(view.drawer && view.plot == kind);
        }
        self.entry().switch.first().map(|is_on| is_on(state))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_commands_share_a_key_or_a_label() {
        for (index, entry) in COMMANDS.iter().map(|command| command.entry()).enumerate() {
            assert!(entry.hint.ends_with('.'), "{}", entry.label);
            for other in COMMANDS[..index].iter().map(|command| command.entry()) {
                assert!(entry.label != other.label, "{}", entry.label);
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
