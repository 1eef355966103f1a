//! The presets and the lessons, as menus and as a searchable gallery.

use std::{collections::HashMap, sync::LazyLock};

use egui::{
    Frame, Image, InnerResponse, Margin, RichText, Role, ScrollArea, Sense, Stroke, TextEdit,
    TextureHandle, Ui, UiBuilder, WidgetInfo, vec2,
};

use crate::{
    app::{
        lesson::Lesson,
        state::{Action, Command},
        views::{ViewContext, theme, widgets::menu_item},
    },
    scenario::Scenario,
};

static THUMBNAILS: include_dir::Dir =
    include_dir::include_dir!("$CARGO_MANIFEST_DIR/assets/thumbnails");

struct Card {
    name: &'static str,
    title: String,
    what_to_see: String,
    what_to_try: String,
}

struct Topic {
    title: String,
    cards: Vec<Card>,
}

/// In the order in which the presets first name each topic.
static TOPICS: LazyLock<Vec<Topic>> = LazyLock::new(|| {
    let mut topics: Vec<Topic> = Vec::new();
    for (name, scenario) in
        Scenario::preset_names().filter_map(|name| Some((name, Scenario::preset(name).ok()?)))
    {
        let spec = scenario.spec();
        let (see, try_out) = spec
            .description
            .split_once("\n\n")
            .unwrap_or((&spec.description, ""));
        let card = Card {
            name,
            title: spec.title.clone(),
            what_to_see: see.to_owned(),
            what_to_try: try_out.to_owned(),
        };
        match topics.iter_mut().find(|topic| topic.title == spec.topic) {
            Some(topic) => topic.cards.push(card),
            None => topics.push(Topic {
                title: spec.topic.clone(),
                cards: vec![card],
            }),
        }
    }
    topics
});

static LESSONS: LazyLock<Vec<Card>> = LazyLock::new(|| {
    let card = |name| {
        let lesson = Lesson::built_in(name).ok()?;
        Some(Card {
            name,
            title: lesson.title,
            what_to_see: lesson.summary,
            what_to_try: String::new(),
        })
    };
    Lesson::names().filter_map(card).collect()
});

pub(in crate::app) fn preset_menu(ui: &mut Ui, cx: &ViewContext) {
    menu_item(ui, cx, Command::Gallery);
    ui.separator();
    for topic in TOPICS.iter() {
        ui.menu_button(&topic.title, |ui| {
            menu_of(ui, cx, &topic.cards, Action::OpenPreset)
        });
    }
}

pub(in crate::app) fn lesson_menu(ui: &mut Ui, cx: &ViewContext) {
    menu_of(ui, cx, &LESSONS, Action::OpenLesson);
}

fn menu_of(ui: &mut Ui, cx: &ViewContext, cards: &[Card], open: fn(&'static str) -> Action) {
    for card in cards {
        if ui
            .button(&card.title)
            .on_hover_text(&card.what_to_see)
            .clicked()
        {
            cx.ask(open(card.name));
        }
    }
}

#[derive(Default)]
pub(in crate::app) struct Gallery {
    search: String,
    textures: HashMap<&'static str, TextureHandle>,
    has_opened: bool,
}

impl Gallery {
    const THUMBNAIL: f32 = 96.0;
    const MIN_CARD_WIDTH: f32 = 390.0;

    /// Says whether something was chosen.
    pub fn show(&mut self, ui: &mut Ui, cx: &ViewContext) -> bool {
        let search = ui
            .add(
                TextEdit::singleline(&mut self.search)
                    .hint_text("Search: wall, dipole, Darwin…")
                    .desired_width(300.0),
            )
            .accessible_name("Search");
        if !std::mem::replace(&mut self.has_opened, true) {
            search.request_focus();
        }
        let words: Vec<String> = self
            .search
            .split_whitespace()
            .map(str::to_lowercase)
            .collect();
        let matching = |topic: &str, cards: &'static [Card]| -> Vec<&'static Card> {
            let matches = |card: &&Card| {
                let text = [
                    card.name,
                    topic,
                    &card.title,
                    &card.what_to_see,
                    &card.what_to_try,
                ]
                .join(" ")
                .to_lowercase();
                words.iter().all(|word| text.contains(word))
            };
            cards.iter().filter(matches).collect()
        };
        let lessons = matching("lessons", &LESSONS);
        let topics: Vec<_> = TOPICS
            .iter()
            .map(|topic| (topic, matching(&topic.title, &topic.cards)))
            .filter(|(_, cards)| !cards.is_empty())
            .collect();

        let is_entered = search.lost_focus()
            && ui.input(|input| input.key_pressed(egui::Key::Enter))
            && !words.is_empty();
        let best = topics
            .iter()
            .flat_map(|(_, cards)| cards)
            .min_by_key(|card| {
                !words.iter().all(|word| {
                    card.name.contains(word) || card.title.to_lowercase().contains(word)
                })
            });
        let mut chosen = best
            .filter(|_| is_entered)
            .map(|card| Action::OpenPreset(card.name));
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            if !lessons.is_empty() {
                ui.heading("Lessons");
                ui.horizontal_wrapped(|ui| {
                    for lesson in &lessons {
                        if ui
                            .add(egui::Button::new(&lesson.title).min_size(vec2(0.0, 30.0)))
                            .on_hover_text(&lesson.what_to_see)
                            .accessible_name(format!("Lesson: {}", lesson.title))
                            .clicked()
                        {
                            chosen = Some(Action::OpenLesson(lesson.name));
                        }
                    }
                });
            } else if topics.is_empty() {
                ui.label("No preset or lesson has all of these words.");
            }
            for (topic, cards) in &topics {
                ui.add_space(8.0);
                ui.heading(&topic.title);
                if let Some(name) = self.cards(ui, cards) {
                    chosen = Some(Action::OpenPreset(name));
                }
            }
        });
        chosen.map(|action| cx.ask(action)).is_some()
    }

    fn cards(&mut self, ui: &mut Ui, cards: &[&Card]) -> Option<&'static str> {
        let per_row = ((ui.available_width() / Self::MIN_CARD_WIDTH) as usize).max(1);
        let mut chosen = None;
        for row in cards.chunks(per_row) {
            // A row's cards take the height of its tallest, as found in the frame before.
            let id = ui.make_persistent_id((row[0].name, row.len(), ui.available_width() as u32));
            let (height, mut tallest) = (ui.data(|data| data.get_temp(id)).unwrap_or(0.0), 0.0_f32);
            ui.columns(per_row, |columns| {
                for (ui, card) in columns.iter_mut().zip(row) {
                    let shown = self.card(ui, card, height);
                    tallest = tallest.max(shown.inner);
                    chosen = chosen.or(shown.response.clicked().then_some(card.name));
                }
            });
            ui.data_mut(|data| data.insert_temp(id, tallest));
        }
        chosen
    }

    /// Gives the height of its contents.
    fn card(&mut self, ui: &mut Ui, card: &Card, min_height: f32) -> InnerResponse<f32> {
        let builder = UiBuilder::new()
            .id_salt(card.name)
            .sense(Sense::click())
            .layout(egui::Layout::top_down(egui::Align::Min));
        let drawn = ui.scope_builder(builder, |ui| {
            let (response, visuals) = (ui.response(), ui.visuals());
            let stroke = if response.hovered() || response.has_focus() {
                Stroke::new(1.0, visuals.selection.stroke.color)
            } else {
                Stroke::new(1.0, visuals.faint_bg_color)
            };
            Frame::new()
                .fill(visuals.faint_bg_color)
                .stroke(stroke)
                .corner_radius(6)
                .inner_margin(Margin::same(8))
                .show(ui, |ui| {
                    ui.take_available_width();
                    ui.set_min_height(min_height);
                    let row = ui.horizontal_top(|ui| {
                        let (rect, _) = ui.allocate_exact_size(
                            vec2(Self::THUMBNAIL, Self::THUMBNAIL),
                            Sense::hover(),
                        );
                        if let Some(texture) = ui
                            .is_rect_visible(rect)
                            .then(|| self.thumbnail(ui, card.name))
                            .flatten()
                        {
                            Image::new(texture).corner_radius(4).paint_at(ui, rect);
                        }
                        ui.vertical(|ui| {
                            ui.spacing_mut().item_spacing.y = 3.0;
                            ui.label(theme::bold(&card.title));
                            ui.label(RichText::new(&card.what_to_see).size(12.0));
                            ui.label(
                                RichText::new(format!("Try: {}", card.what_to_try))
                                    .size(12.0)
                                    .weak(),
                            );
                        })
                        .response
                        .rect
                        .height()
                    });
                    row.inner
                })
                .inner
        });
        let response = drawn
            .response
            .on_hover_cursor(egui::CursorIcon::PointingHand);
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("Preset: {}", card.title))
        });
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        InnerResponse::new(drawn.inner, response)
    }

    fn thumbnail(&mut self, ui: &Ui, name: &'static str) -> Option<&TextureHandle> {
        if !self.textures.contains_key(name) {
            let image = theme::decode_png(THUMBNAILS.get_file(format!("{name}.png"))?.contents())?;
            self.textures.insert(
                name,
                ui.ctx()
                    .load_texture(name, image, egui::TextureOptions::LINEAR),
            );
        }
        self.textures.get(name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_preset_has_a_topic_a_thumbnail_and_something_to_see_and_to_try() {
        assert_eq!(
            TOPICS.iter().map(|topic| topic.cards.len()).sum::<usize>(),
            Scenario::preset_names().count()
        );
        for (topic, card) in TOPICS
            .iter()
            .flat_map(|topic| topic.cards.iter().map(move |card| (topic, card)))
        {
            assert!(
                [
                    &topic.title,
                    &card.title,
                    &card.what_to_see,
                    &card.what_to_try
                ]
                .iter()
                .all(|text| !text.is_empty()),
                "{}",
                card.name
            );
            let thumbnail = THUMBNAILS
                .get_file(format!("{}.png", card.name))
                .and_then(|file| theme::decode_png(file.contents()));
            assert!(
                thumbnail.is_some_and(|image| image
                    .pixels()
                    .iter()
                    .any(|pixel| *pixel != image.pixels()[0])),
                "{}",
                card.name
            );
        }
    }
}
