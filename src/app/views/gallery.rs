//! The presets and the lessons, as menus and as a searchable gallery.

use std::{collections::HashMap, sync::LazyLock};

use egui::{
    Image, RichText, Role, ScrollArea, Sense, Stroke, TextEdit, TextureHandle, Ui, WidgetInfo, vec2,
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
    /// The preset whose thumbnail it shows.
    picture: String,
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
            picture: name.to_owned(),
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
            picture: lesson.opening,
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
    /// `None` for all of them.
    topic: Option<&'static str>,
    textures: HashMap<&'static str, TextureHandle>,
    has_opened: bool,
}

impl Card {
    /// The first sentence of what there is to see.
    fn line(&self) -> &str {
        self.what_to_see
            .split_inclusive(". ")
            .next()
            .unwrap_or_default()
    }

    fn has(&self, topic: &str, words: &[String]) -> bool {
        let text = [
            self.name,
            topic,
            &self.title,
            &self.what_to_see,
            &self.what_to_try,
        ]
        .join(" ")
        .to_lowercase();
        words.iter().all(|word| text.contains(word))
    }
}

impl Gallery {
    const MIN_CARD_WIDTH: f32 = 215.0;
    const LESSONS: &str = "Lessons";

    /// Says whether something was chosen.
    pub fn show(&mut self, ui: &mut Ui, cx: &ViewContext) -> bool {
        let mut shelves =
            Vec::from_iter(TOPICS.iter().map(|it| (it.title.as_str(), &it.cards[..])));
        shelves.push((Self::LESSONS, &LESSONS));
        let is_entered = ui
            .horizontal_wrapped(|ui| self.choosers(ui, shelves.iter().map(|it| it.0)))
            .inner;
        let words = Vec::from_iter(self.search.split_whitespace().map(str::to_lowercase));
        // A search looks at every topic.
        shelves.retain(|(title, _)| !words.is_empty() || self.topic.is_none_or(|it| it == *title));
        let found = shelves.into_iter().map(|(title, cards)| {
            (
                title,
                Vec::from_iter(cards.iter().filter(|it| it.has(title, &words))),
            )
        });
        let found = Vec::from_iter(found.filter(|(_, cards)| !cards.is_empty()));
        let all = found
            .iter()
            .flat_map(|(title, cards)| cards.iter().map(|card| (*title, *card)));
        let best = all.min_by_key(|(_, card)| {
            !words
                .iter()
                .all(|word| card.name.contains(word) || card.title.to_lowercase().contains(word))
        });
        let mut chosen = best.filter(|_| is_entered && !words.is_empty());
        ScrollArea::vertical()
            .id_salt((self.topic, &words))
            .auto_shrink(false)
            .show(ui, |ui| {
                if found.is_empty() {
                    ui.label("No scene or lesson has all of these words.");
                }
                let room = ui.available_width() - 8.0;
                let per_row = ((room / Self::MIN_CARD_WIDTH) as usize).max(1);
                let width = (room + 10.0) / per_row as f32 - 10.0;
                for &(title, ref cards) in &found {
                    ui.add_space(4.0);
                    ui.heading(title);
                    for row in cards.chunks(per_row) {
                        ui.horizontal(|ui| {
                            ui.spacing_mut().item_spacing.x = 10.0;
                            for &card in row {
                                let kind = if title == Self::LESSONS {
                                    "Lesson"
                                } else {
                                    "Preset"
                                };
                                chosen = chosen
                                    .or(self.card(ui, card, kind, width).then_some((title, card)));
                            }
                        });
                    }
                }
            });
        let open = |(title, card): (&str, &Card)| {
            if title == Self::LESSONS {
                Action::OpenLesson(card.name)
            } else {
                Action::OpenPreset(card.name)
            }
        };
        chosen.map(|it| cx.ask(open(it))).is_some()
    }

    /// Says whether the search was entered.
    fn choosers(&mut self, ui: &mut Ui, topics: impl Iterator<Item = &'static str>) -> bool {
        let editor = TextEdit::singleline(&mut self.search)
            .hint_text("Search: slit, dipole, Darwin…")
            .desired_width(190.0);
        let search = ui.add(editor).accessible_name("Search");
        // On a tablet the keyboard would come up over the pictures.
        let is_touched = ui.input(|input| input.has_touch_screen());
        if !std::mem::replace(&mut self.has_opened, true) && !is_touched {
            search.request_focus();
        }
        ui.spacing_mut().item_spacing.x = 3.0;
        for topic in [None].into_iter().chain(topics.map(Some)) {
            if ui
                .selectable_label(self.topic == topic, topic.unwrap_or("All"))
                .clicked()
            {
                (self.topic, self.search) = (topic, String::new());
            }
        }
        search.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter))
    }

    /// Says whether it was clicked.
    fn card(&mut self, ui: &mut Ui, card: &'static Card, kind: &str, width: f32) -> bool {
        let (rect, response) =
            ui.allocate_exact_size(vec2(width, 0.625 * width + 66.0), Sense::click());
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("{kind}: {}", card.title))
        });
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        if ui.is_rect_visible(rect) {
            let (picture, words) = rect.split_top_bottom_at_y(rect.top() + 0.625 * width);
            if let Some(texture) = self.thumbnail(ui, &card.picture) {
                Image::new(texture).corner_radius(6).paint_at(ui, picture);
            }
            let (visuals, mut corner) = (ui.visuals(), words.min + vec2(1.0, 3.0));
            if response.hovered() || response.has_focus() {
                ui.painter().rect_stroke(
                    picture,
                    6,
                    Stroke::new(3.0, visuals.selection.stroke.color),
                    egui::StrokeKind::Inside,
                );
            }
            for (text, rows) in [
                (theme::bold(&card.title), 1),
                (RichText::new(card.line()).size(11.5).weak(), 3),
            ] {
                let mut job = egui::text::LayoutJob::default();
                text.append_to(
                    &mut job,
                    ui.style(),
                    egui::FontSelection::Default,
                    egui::Align::Min,
                );
                (job.wrap.max_width, job.wrap.max_rows) = (width - 2.0, rows);
                let galley = ui.painter().layout_job(job);
                ui.painter()
                    .galley(corner, galley.clone(), visuals.text_color());
                corner.y += galley.size().y + 1.0;
            }
        }
        let hint = format!("{}\n\n{}", card.what_to_see, card.what_to_try);
        response
            .on_hover_cursor(egui::CursorIcon::PointingHand)
            .on_hover_text(hint.trim())
            .clicked()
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
