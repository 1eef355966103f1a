//! The browser version's fonts are subsets, which `assets/fonts/subset.sh` makes.

use std::{collections::BTreeSet, fs, path::Path};

use ab_glyph::{Font, FontRef};

fn gather_letters(path: &Path, letters: &mut BTreeSet<char>) {
    match fs::read_dir(path) {
        Ok(entries) => entries.for_each(|it| gather_letters(&it.unwrap().path(), letters)),
        Err(_) => letters.extend(fs::read_to_string(path).unwrap().chars()),
    }
}

#[test]
fn the_subsets_keep_every_letter_that_the_program_uses_at_its_width() {
    let (root, mut letters) = (Path::new(env!("CARGO_MANIFEST_DIR")), BTreeSet::new());
    for folder in ["src", "presets", "assets/lessons", "assets/templates"] {
        gather_letters(&root.join(folder), &mut letters);
    }
    for (name, whole) in [
        ("Sans", dejavu::sans::regular()),
        ("Sans-Bold", dejavu::sans::bold()),
        ("SansCondensed", dejavu::sans_condensed::regular()),
        ("SansCondensed-Bold", dejavu::sans_condensed::bold()),
    ] {
        let part = fs::read(root.join(format!("assets/fonts/DejaVu{name}.ttf"))).unwrap();
        let fonts = [whole, &part].map(|bytes| FontRef::try_from_slice(bytes).unwrap());
        for &letter in &letters {
            let [whole, part] = fonts.each_ref().map(|font| {
                let glyph = font.glyph_id(letter);
                (glyph.0 != 0).then(|| font.h_advance_unscaled(glyph))
            });
            assert_eq!(whole, part, "{letter} in {name}");
        }
    }
}
